"""Operation libraries: types with their cutting data, and routes of them."""
