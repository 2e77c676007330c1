"""Every change to the repository. A service takes the acting user first, checks permission, and audits."""
