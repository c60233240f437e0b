"""The pages and JSON routes that a team uses, over Corpus."""
