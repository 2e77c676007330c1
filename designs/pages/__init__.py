"""The pages, one package for each subject. They call the subjects, and no subject calls them."""
