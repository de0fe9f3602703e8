"""A name taken apart, with one reader for each kind. The index, search, type-ahead and drafts all use them."""
