"""What every subject uses: errors, locks, hashing, the broker and the wording of numbers."""
