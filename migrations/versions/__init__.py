"""One file a revision, named NNNN_subject.py; NNNN is its revision id."""
