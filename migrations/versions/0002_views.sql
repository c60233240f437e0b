CREATE SCHEMA corpus;

CREATE VIEW corpus.speakers AS
SELECT id, name, language, details AS metadata, f0_median FROM speakers;

CREATE VIEW corpus.files AS
SELECT f.id, f.name, p.name AS speaker, f.samples / f.sample_rate::float8 AS duration_s, f.sample_rate,
    f.recorded_at, f.language, f.channels, f.snr_db, f.clipping, f.details AS metadata, f.source, f.imported_at
FROM files f
LEFT JOIN speakers p ON p.id = f.speaker_id
WHERE NOT f.made;

CREATE VIEW corpus.syllables AS
SELECT s.id, s.file_id, f.name AS file, p.name AS speaker, s.position,
    s.start_sample / s.sample_rate::float8 AS start_s, s.end_sample / s.sample_rate::float8 AS end_s,
    (s.end_sample - s.start_sample) / s.sample_rate::float8 AS duration_s,
    s.hanzi, s.pinyin, s.initial, s.final, s.tone, s.quality, s.word, s.position_in_word, s.break_after,
    s.prev_hanzi, s.next_hanzi, s.prev_pinyin, s.next_pinyin, s.prev_tone, s.next_tone, s.f0_mean, s.version
FROM syllables s
LEFT JOIN files f ON f.id = s.file_id
LEFT JOIN speakers p ON p.id = s.speaker_id
WHERE NOT s.made;

CREATE VIEW corpus.words AS
SELECT w.file_id, f.name AS file, p.name AS speaker, w.position, w.text, w.pos, w.pinyin,
    w.start_sample / f.sample_rate::float8 AS start_s, w.end_sample / f.sample_rate::float8 AS end_s
FROM words w
LEFT JOIN files f ON f.id = w.file_id
LEFT JOIN speakers p ON p.id = w.speaker_id;

CREATE VIEW corpus.postings AS
SELECT t.kind, t.term, o.file_id, f.name AS file, o.occurrences
FROM postings o
JOIN terms t ON t.id = o.term_id
LEFT JOIN files f ON f.id = o.file_id;

CREATE VIEW corpus.intervals AS
SELECT i.file_id, f.name AS file, t.name AS tier, i.position,
    i.start_sample / f.sample_rate::float8 AS start_s, i.end_sample / f.sample_rate::float8 AS end_s, i.label
FROM intervals i
JOIN tiers t ON t.file_id = i.file_id AND t.position = i.tier
JOIN files f ON f.id = i.file_id;

CREATE VIEW corpus.findings AS
SELECT n.file_id, f.name AS file, p.name AS speaker, n.syllable_id, s.line, s.position,
    n.code, n.severity, n.message, n.suggestion, n.dismissed
FROM findings n
JOIN syllables s ON s.id = n.syllable_id AND s.file_id = n.file_id
LEFT JOIN files f ON f.id = n.file_id
LEFT JOIN speakers p ON p.id = s.speaker_id;

CREATE VIEW corpus.changes AS
SELECT id, at, author, kind, reason, reverts FROM changes;
