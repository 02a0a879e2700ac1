"""The journal: postings that follow from the facts, and what is added up from them."""
