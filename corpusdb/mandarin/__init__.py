"""Mandarin: pinyin, normalisation, words, polyphones, sandhi and triphones."""
