from corpusdb import read_mandarin


def spoken(marked, **options):
    """How the text between the first 【 and the last 】 is said."""
    text = marked.replace("【", "").replace("】", "")
    start, end = marked.index("【"), len(text) - len(marked.rpartition("】")[2])
    syllables = read_mandarin(text, **options).syllables
    return " ".join(each.spoken for each in syllables if start <= each.offset < end)
