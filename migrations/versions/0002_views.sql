-- The stable face of a corpus. Later revisions may add views and append columns, and change nothing else.
-- Names come from LEFT JOINs, which the planner drops when a query does not use them.
-- Measurements are stored as real; they are rounded as they widen, so that 212.3 is not 212.300003.

CREATE SCHEMA corpus;
COMMENT ON SCHEMA corpus IS 'The stable views of a corpusdb corpus. TABLE columns describes them.';

CREATE FUNCTION corpus.round(value double precision, places integer) RETURNS numeric
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN pg_catalog.round(value::numeric, places);
COMMENT ON FUNCTION corpus.round IS 'round(x, places) for measurements; PostgreSQL has it for numeric alone.';

CREATE FUNCTION corpus.semitones(hertz double precision, reference double precision) RETURNS double precision
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN pg_catalog.round(1200 * ln(hertz / reference) / ln(2::float8)) / 100;
COMMENT ON FUNCTION corpus.semitones IS 'How many semitones a pitch lies above a reference, to the cent.';

CREATE VIEW corpus.speakers AS
SELECT id, name, language, round(f0_median::float8 * 10) / 10 AS f0_median, details AS metadata
FROM speakers;

COMMENT ON VIEW corpus.speakers IS 'One row a speaker.';
COMMENT ON COLUMN corpus.speakers.id IS 'The speaker''s id.';
COMMENT ON COLUMN corpus.speakers.name IS 'The speaker''s name, unique in the corpus.';
COMMENT ON COLUMN corpus.speakers.f0_median IS 'Median of the syllables'' mean pitch, in Hz: the zero of every _st column.';
COMMENT ON COLUMN corpus.speakers.metadata IS 'Whatever was imported about the speaker, as in metadata->>''sex''.';

CREATE VIEW corpus.files AS
SELECT f.id, f.name, p.name AS speaker, f.samples / f.sample_rate::float8 AS duration_s, f.sample_rate,
    f.channels, f.recorded_at, f.language,
    (
        SELECT string_agg(
            coalesce(s.hanzi, s.pinyin || ' ', '')
                || CASE WHEN f.language = 'bod' AND s.punctuation = '' THEN '་' ELSE s.punctuation END,
            '' ORDER BY s.position)
        FROM syllables s WHERE s.file_id = f.id
    ) AS text,
    round(f.snr_db::float8 * 10) / 10 AS snr_db, round(f.clipping::float8 * 1e6) / 1e6 AS clipping,
    f.details AS metadata, f.source, f.imported_at
FROM files f
LEFT JOIN speakers p ON p.id = f.speaker_id
WHERE NOT f.made;

COMMENT ON VIEW corpus.files IS 'One row a recording. Audio that was made for synthesis is in no view.';
COMMENT ON COLUMN corpus.files.id IS 'The file''s id: file_id in the other views.';
COMMENT ON COLUMN corpus.files.name IS 'The name without its extension, unique for its speaker.';
COMMENT ON COLUMN corpus.files.speaker IS 'The speaker it is filed under. Its syllables may have others.';
COMMENT ON COLUMN corpus.files.duration_s IS 'Length of the audio in seconds, pauses included.';
COMMENT ON COLUMN corpus.files.sample_rate IS 'Samples a second.';
COMMENT ON COLUMN corpus.files.channels IS 'Number of audio channels.';
COMMENT ON COLUMN corpus.files.recorded_at IS 'When it was recorded, in local time, if the annotation says.';
COMMENT ON COLUMN corpus.files.text IS 'The transcript, with its punctuation.';
COMMENT ON COLUMN corpus.files.snr_db IS 'Estimated ratio of signal to noise, in dB.';
COMMENT ON COLUMN corpus.files.clipping IS 'Share of the samples that are clipped, 0 to 1.';
COMMENT ON COLUMN corpus.files.metadata IS 'The annotation''s other header fields.';
COMMENT ON COLUMN corpus.files.source IS 'The path that it was imported from.';
COMMENT ON COLUMN corpus.files.imported_at IS 'When it was imported.';

CREATE VIEW corpus.syllables AS
SELECT s.id, s.file_id, f.name AS file, s.speaker_id, p.name AS speaker, s.position,
    s.start_sample / s.sample_rate::float8 AS start_s,
    s.end_sample / s.sample_rate::float8 AS end_s,
    (s.end_sample - s.start_sample) / s.sample_rate::float8 AS duration_s,
    s.hanzi, s.pinyin, rtrim(s.pinyin, '12345') AS toneless, s.initial, s.final, s.tone, s.erhua,
    s.citation AS citation_pinyin,
    CASE WHEN s.initial IS NOT NULL THEN nullif(strpos('12345', right(s.citation, 1)), 0)::smallint END
        AS citation_tone,
    s.quality, s.word,
    CASE WHEN s.position_in_word = s.word_length THEN s.pos ELSE (
        SELECT e.pos FROM syllables e
        WHERE e.file_id = s.file_id AND e.position = s.position + s.word_length - s.position_in_word
    ) END AS pos,
    s.position_in_word, s.word_length, s.position_in_phrase, s.phrase_length, s.break_after, s.punctuation,
    CASE WHEN s.end_sample IS NULL THEN NULL WHEN s.next_pinyin IS DISTINCT FROM 'sil' THEN 0 ELSE (
        SELECT (n.start_sample - s.end_sample) / s.sample_rate::float8 FROM syllables n
        WHERE n.file_id = s.file_id AND n.position = s.position + 1 AND n.speaker_id = s.speaker_id
    ) END AS pause_after_s,
    s.prev_hanzi, s.next_hanzi, s.prev_pinyin, s.next_pinyin, s.prev_tone, s.next_tone,
    round(s.f0_mean::float8 * 10) / 10 AS f0_mean,
    round(s.f0_min::float8 * 10) / 10 AS f0_min,
    round(s.f0_max::float8 * 10) / 10 AS f0_max,
    s.f0_contour,
    corpus.semitones(s.f0_mean, p.f0_median) AS f0_mean_st,
    corpus.semitones(s.f0_min, p.f0_median) AS f0_min_st,
    corpus.semitones(s.f0_max, p.f0_median) AS f0_max_st,
    nullif(ARRAY(SELECT corpus.semitones(hertz, p.f0_median)::real FROM unnest(s.f0_contour) hertz), '{}')
        AS f0_contour_st,
    round(s.voiced::float8 * 100) / 100 AS voiced,
    round(s.energy::float8 * 10) / 10 AS energy_db,
    s.usable, s.automatic, s.reading_guessed, s.version
FROM syllables s
LEFT JOIN files f ON f.id = s.file_id
LEFT JOIN speakers p ON p.id = s.speaker_id
WHERE NOT s.made;

COMMENT ON VIEW corpus.syllables IS 'One row a spoken syllable. Pauses are not syllables.';
COMMENT ON COLUMN corpus.syllables.id IS 'The syllable''s id, which corrections leave as it is.';
COMMENT ON COLUMN corpus.syllables.speaker_id IS 'The speaker''s id: speakers.id.';
COMMENT ON COLUMN corpus.syllables.position IS 'Place among the file''s syllables, from 1.';
COMMENT ON COLUMN corpus.syllables.hanzi IS 'The character; two for erhua. Or a foreign word, or a Tibetan syllable.';
COMMENT ON COLUMN corpus.syllables.pinyin IS 'As spoken: lower case, v for ü, a tone digit. Wylie for Tibetan.';
COMMENT ON COLUMN corpus.syllables.toneless IS 'pinyin without its tone digit.';
COMMENT ON COLUMN corpus.syllables.initial IS 'The initial; empty before a vowel, y or w.';
COMMENT ON COLUMN corpus.syllables.final IS 'The final in full, without tone or erhua: liu has iou, ju has v.';
COMMENT ON COLUMN corpus.syllables.tone IS 'The tone as spoken, after sandhi: 1 to 4, and 5 for neutral.';
COMMENT ON COLUMN corpus.syllables.erhua IS 'Whether the syllable ends in the suffix -r.';
COMMENT ON COLUMN corpus.syllables.citation_pinyin IS 'The dictionary reading behind the spoken one.';
COMMENT ON COLUMN corpus.syllables.citation_tone IS 'The tone of citation_pinyin: before sandhi and weakening.';
COMMENT ON COLUMN corpus.syllables.quality IS 'The annotation''s rating, 1 (worst) to 9; null if it gives none.';
COMMENT ON COLUMN corpus.syllables.word IS 'The word that the syllable is part of.';
COMMENT ON COLUMN corpus.syllables.pos IS 'That word''s part of speech.';
COMMENT ON COLUMN corpus.syllables.position_in_word IS 'Place in the word, from 1.';
COMMENT ON COLUMN corpus.syllables.word_length IS 'Syllables in the word.';
COMMENT ON COLUMN corpus.syllables.position_in_phrase IS 'Place in the phrase, from 1. A pause, or a break of 3 or 4, ends a phrase.';
COMMENT ON COLUMN corpus.syllables.phrase_length IS 'Syllables in the phrase.';
COMMENT ON COLUMN corpus.syllables.break_after IS 'Prosodic break after it: 0 none, 1 word, 2 phrase, 3 intonation phrase, 4 sentence.';
COMMENT ON COLUMN corpus.syllables.punctuation IS 'What the text writes after it; empty for nothing.';
COMMENT ON COLUMN corpus.syllables.pause_after_s IS 'Seconds until the next syllable; null at the end of a file or turn.';
COMMENT ON COLUMN corpus.syllables.prev_hanzi IS 'hanzi of the syllable before; sil across a pause or the file''s edge.';
COMMENT ON COLUMN corpus.syllables.next_hanzi IS 'hanzi of the syllable after; sil across a pause or the file''s edge.';
COMMENT ON COLUMN corpus.syllables.prev_pinyin IS 'pinyin of the syllable before; sil across a pause or the file''s edge.';
COMMENT ON COLUMN corpus.syllables.next_pinyin IS 'pinyin of the syllable after; sil across a pause or the file''s edge.';
COMMENT ON COLUMN corpus.syllables.prev_tone IS 'tone of the syllable before; null across a pause or the file''s edge.';
COMMENT ON COLUMN corpus.syllables.next_tone IS 'tone of the syllable after; null across a pause or the file''s edge.';
COMMENT ON COLUMN corpus.syllables.f0_mean IS 'Mean pitch of the voiced frames, in Hz; null if none is voiced.';
COMMENT ON COLUMN corpus.syllables.f0_min IS 'Lowest pitch, in Hz.';
COMMENT ON COLUMN corpus.syllables.f0_max IS 'Highest pitch, in Hz.';
COMMENT ON COLUMN corpus.syllables.f0_contour IS 'Pitch in Hz at ten even steps over the voiced part: [1] to [10].';
COMMENT ON COLUMN corpus.syllables.f0_mean_st IS 'f0_mean in semitones above the speaker''s median.';
COMMENT ON COLUMN corpus.syllables.f0_min_st IS 'f0_min in semitones above the speaker''s median.';
COMMENT ON COLUMN corpus.syllables.f0_max_st IS 'f0_max in semitones above the speaker''s median.';
COMMENT ON COLUMN corpus.syllables.f0_contour_st IS 'f0_contour in semitones above the speaker''s median.';
COMMENT ON COLUMN corpus.syllables.voiced IS 'Share of the 10 ms frames that have pitch, 0 to 1.';
COMMENT ON COLUMN corpus.syllables.energy_db IS 'Mean power, in dB of full scale.';
COMMENT ON COLUMN corpus.syllables.usable IS 'Whether it has times, a legal reading and no open error.';
COMMENT ON COLUMN corpus.syllables.automatic IS 'Whether its times are an aligner''s and not a person''s.';
COMMENT ON COLUMN corpus.syllables.reading_guessed IS 'Whether corpusdb supplied the pinyin because the annotation had none.';
COMMENT ON COLUMN corpus.syllables.version IS '1 at import, and one more with each correction.';

CREATE VIEW corpus.contours AS
SELECT s.id AS syllable_id, s.file_id, f.name AS file, p.name AS speaker, s.hanzi, s.pinyin, s.tone,
    c.point, round(s.f0_contour[c.point]::float8 * 10) / 10 AS f0,
    corpus.semitones(s.f0_contour[c.point], p.f0_median) AS f0_st
FROM syllables s
LEFT JOIN files f ON f.id = s.file_id
LEFT JOIN speakers p ON p.id = s.speaker_id
CROSS JOIN generate_series(1, 10) c (point)
WHERE NOT s.made AND s.f0_contour IS NOT NULL;

COMMENT ON VIEW corpus.contours IS 'Pitch contours in long form: ten rows for each voiced syllable.';
COMMENT ON COLUMN corpus.contours.point IS '1 at the first voiced frame to 10 at the last.';
COMMENT ON COLUMN corpus.contours.f0 IS 'Pitch there, in Hz.';
COMMENT ON COLUMN corpus.contours.f0_st IS 'The same in semitones above the speaker''s median.';

CREATE VIEW corpus.words AS
SELECT w.file_id, f.name AS file, p.name AS speaker, w.position, w.text, w.pos, w.pinyin,
    w.start_sample / f.sample_rate::float8 AS start_s,
    w.end_sample / f.sample_rate::float8 AS end_s,
    (w.end_sample - w.start_sample) / f.sample_rate::float8 AS duration_s,
    w.length, w.first_syllable AS first_position, w.first_syllable + w.length - 1 AS last_position
FROM words w
LEFT JOIN files f ON f.id = w.file_id
LEFT JOIN speakers p ON p.id = w.speaker_id;

COMMENT ON VIEW corpus.words IS 'One row a spoken word.';
COMMENT ON COLUMN corpus.words.position IS 'Place among the file''s words, from 1.';
COMMENT ON COLUMN corpus.words.text IS 'The word as written.';
COMMENT ON COLUMN corpus.words.pos IS 'Part of speech: the annotation''s, or the segmenter''s where that found the words.';
COMMENT ON COLUMN corpus.words.pinyin IS 'Its syllables as spoken, with a space between them.';
COMMENT ON COLUMN corpus.words.length IS 'Syllables in the word.';
COMMENT ON COLUMN corpus.words.first_position IS 'syllables.position of its first syllable.';
COMMENT ON COLUMN corpus.words.last_position IS 'syllables.position of its last syllable.';

CREATE VIEW corpus.postings AS
SELECT t.kind, t.term, o.file_id, f.name AS file, o.occurrences
FROM postings o
JOIN terms t ON t.id = o.term_id
LEFT JOIN files f ON f.id = o.file_id;

COMMENT ON VIEW corpus.postings IS 'The inverted index: one row for a term in a file.';
COMMENT ON COLUMN corpus.postings.kind IS 'word, char or pinyin. A Tibetan syllable is a char.';
COMMENT ON COLUMN corpus.postings.term IS 'The word, character or toned syllable.';
COMMENT ON COLUMN corpus.postings.occurrences IS 'How often the file holds it.';

CREATE VIEW corpus.tiers AS
SELECT t.file_id, f.name AS file, t.position, t.name, t.role, t.points, t.speaker
FROM tiers t
JOIN files f ON f.id = t.file_id
WHERE NOT f.made;

COMMENT ON VIEW corpus.tiers IS 'One row for each tier that a file has besides its syllables and words.';
COMMENT ON COLUMN corpus.tiers.position IS 'Place among the file''s tiers, from 1.';
COMMENT ON COLUMN corpus.tiers.name IS 'The tier''s name, as imported.';
COMMENT ON COLUMN corpus.tiers.role IS 'phones or other.';
COMMENT ON COLUMN corpus.tiers.points IS 'Whether it marks points and not intervals.';
COMMENT ON COLUMN corpus.tiers.speaker IS 'Whose tier it is, if the annotation says.';

CREATE VIEW corpus.intervals AS
SELECT i.file_id, f.name AS file, t.name AS tier, i.tier AS tier_position, i.position,
    i.start_sample / f.sample_rate::float8 AS start_s,
    i.end_sample / f.sample_rate::float8 AS end_s,
    (i.end_sample - i.start_sample) / f.sample_rate::float8 AS duration_s,
    i.label
FROM intervals i
JOIN tiers t ON t.file_id = i.file_id AND t.position = i.tier
JOIN files f ON f.id = i.file_id
WHERE NOT f.made;

COMMENT ON VIEW corpus.intervals IS 'One row for each labelled interval or point of those tiers. A point ends where it starts.';
COMMENT ON COLUMN corpus.intervals.tier IS 'The tier''s name.';
COMMENT ON COLUMN corpus.intervals.tier_position IS 'tiers.position of the tier.';
COMMENT ON COLUMN corpus.intervals.position IS 'Place in the tier, from 1.';
COMMENT ON COLUMN corpus.intervals.label IS 'The label, as imported.';

CREATE VIEW corpus.phones AS
SELECT i.file_id, f.name AS file, coalesce(p.name, t.speaker, owner.name) AS speaker, t.name AS tier, i.position,
    i.start_sample / f.sample_rate::float8 AS start_s,
    i.end_sample / f.sample_rate::float8 AS end_s,
    (i.end_sample - i.start_sample) / f.sample_rate::float8 AS duration_s,
    i.label, s.id AS syllable_id, s.hanzi, s.pinyin, s.tone
FROM intervals i
JOIN tiers t ON t.file_id = i.file_id AND t.position = i.tier
JOIN files f ON f.id = i.file_id
LEFT JOIN speakers owner ON owner.id = f.speaker_id
LEFT JOIN speakers named ON named.name = t.speaker
LEFT JOIN LATERAL (
    -- The last syllable to start before the phone's middle. None is ten seconds long.
    SELECT s.id, s.speaker_id, s.hanzi, s.pinyin, s.tone, s.end_sample FROM syllables s
    WHERE s.file_id = i.file_id AND (named.id IS NULL OR s.speaker_id = named.id)
        AND s.start_sample BETWEEN i.start_sample - 10 * f.sample_rate AND (i.start_sample + i.end_sample) / 2
    ORDER BY s.start_sample DESC LIMIT 1
) s ON s.end_sample > (i.start_sample + i.end_sample) / 2
LEFT JOIN speakers p ON p.id = s.speaker_id
WHERE t.role = 'phones' AND NOT f.made;

COMMENT ON VIEW corpus.phones IS 'The intervals of phone tiers, each with the syllable that holds its middle.';
COMMENT ON COLUMN corpus.phones.tier IS 'The tier''s name.';
COMMENT ON COLUMN corpus.phones.position IS 'Place in the tier, from 1.';
COMMENT ON COLUMN corpus.phones.label IS 'The phone, in the annotation''s own phone set.';
COMMENT ON COLUMN corpus.phones.syllable_id IS 'syllables.id; null for a pause.';

CREATE VIEW corpus.syllable_statistics AS
SELECT p.name AS speaker, t.pinyin, t.count AS occurrences,
    round(t.duration_mean::float8 * 1e4) / 1e4 AS duration_mean_s,
    round(t.duration_sd::float8 * 1e4) / 1e4 AS duration_sd_s,
    round(t.f0_mean::float8 * 10) / 10 AS f0_mean,
    round(t.f0_min::float8 * 10) / 10 AS f0_min,
    round(t.f0_max::float8 * 10) / 10 AS f0_max,
    round(t.energy_mean::float8 * 10) / 10 AS energy_db
FROM syllable_statistics t
JOIN speakers p ON p.id = t.speaker_id;

COMMENT ON VIEW corpus.syllable_statistics IS 'How a speaker says a toned syllable, as of the last import or alignment.';
COMMENT ON COLUMN corpus.syllable_statistics.pinyin IS 'The toned syllable.';
COMMENT ON COLUMN corpus.syllable_statistics.occurrences IS 'The usable syllables that were measured.';
COMMENT ON COLUMN corpus.syllable_statistics.duration_mean_s IS 'Their mean duration, in seconds.';
COMMENT ON COLUMN corpus.syllable_statistics.duration_sd_s IS 'Its standard deviation; null for one syllable.';
COMMENT ON COLUMN corpus.syllable_statistics.f0_mean IS 'Mean of their f0_mean, in Hz.';
COMMENT ON COLUMN corpus.syllable_statistics.f0_min IS 'Mean of their f0_min, in Hz.';
COMMENT ON COLUMN corpus.syllable_statistics.f0_max IS 'Mean of their f0_max, in Hz.';
COMMENT ON COLUMN corpus.syllable_statistics.energy_db IS 'Mean of their energy_db.';

CREATE VIEW corpus.findings AS
SELECT n.file_id, f.name AS file, p.name AS speaker, n.syllable_id, s.line, s.position, s.hanzi, s.pinyin,
    n.code, n.severity, n.message, n.suggestion, n.dismissed
FROM findings n
JOIN syllables s ON s.id = n.syllable_id AND s.file_id = n.file_id
LEFT JOIN files f ON f.id = n.file_id
LEFT JOIN speakers p ON p.id = s.speaker_id;

COMMENT ON VIEW corpus.findings IS 'One row for each fault found in the annotation.';
COMMENT ON COLUMN corpus.findings.line IS 'The line of the imported annotation, if it had lines.';
COMMENT ON COLUMN corpus.findings.position IS 'syllables.position of the syllable.';
COMMENT ON COLUMN corpus.findings.code IS 'The kind of fault, such as time-overlap.';
COMMENT ON COLUMN corpus.findings.severity IS 'error or warning.';
COMMENT ON COLUMN corpus.findings.message IS 'What is wrong.';
COMMENT ON COLUMN corpus.findings.suggestion IS 'A likely correction, if there is one.';
COMMENT ON COLUMN corpus.findings.dismissed IS 'Why it was set aside; null while it is open.';

CREATE VIEW corpus.changes AS
SELECT c.id, c.at, c.author, c.kind, c.reason, c.reverts, t.file_id, f.name AS file,
    d.syllable_id, d.hanzi, d.before, d.after
FROM changes c
LEFT JOIN change_steps t ON t.change_id = c.id
LEFT JOIN files f ON f.id = t.file_id
LEFT JOIN LATERAL (
    -- A step holds a run of labels before and after, without the fields that have their default.
    WITH labels AS (
        SELECT side, (label->>'id')::bigint AS syllable_id, jsonb_build_object(
            'speaker', (SELECT name FROM speakers WHERE id = (label->>'speaker_id')::integer),
            'hanzi', label->'hanzi', 'pinyin', label->'pinyin',
            'start_s', round((label->>'start_sample')::numeric / f.sample_rate, 6),
            'end_s', round((label->>'end_sample')::numeric / f.sample_rate, 6),
            'quality', label->'quality', 'break_after', coalesce(label->'break_after', '0'),
            'punctuation', coalesce(label->'punctuation', '""'), 'word_end', coalesce(label->'word_end', 'false'),
            'pos', label->'pos', 'automatic', coalesce(label->'automatic', 'false'), 'dismissed', label->'dismissed'
        ) AS fields
        FROM (VALUES ('before', t.before), ('after', t.after)) sides (side, run), jsonb_array_elements(run) label
    )
    SELECT syllable_id, coalesce(a.fields, b.fields)->>'hanzi' AS hanzi, differing.*
    FROM (SELECT * FROM labels WHERE side = 'before') b
    FULL JOIN (SELECT * FROM labels WHERE side = 'after') a USING (syllable_id),
    LATERAL (
        SELECT jsonb_object_agg(field, b.fields->field) FILTER (WHERE b.fields IS NOT NULL) AS before,
            jsonb_object_agg(field, a.fields->field) FILTER (WHERE a.fields IS NOT NULL) AS after
        FROM jsonb_object_keys(coalesce(a.fields, b.fields)) field
        WHERE b.fields->field IS DISTINCT FROM a.fields->field
    ) differing
    WHERE a.fields IS DISTINCT FROM b.fields
) d ON true
WHERE f.made IS NOT TRUE;

COMMENT ON VIEW corpus.changes IS 'Who changed what: one row for each syllable that a change touched.';
COMMENT ON COLUMN corpus.changes.id IS 'The change''s id, which its rows share and revert takes.';
COMMENT ON COLUMN corpus.changes.at IS 'When it was made.';
COMMENT ON COLUMN corpus.changes.author IS 'Who made it.';
COMMENT ON COLUMN corpus.changes.kind IS 'What kind of act it was, such as edit, align or update.';
COMMENT ON COLUMN corpus.changes.reason IS 'The reason that its author gave.';
COMMENT ON COLUMN corpus.changes.reverts IS 'The id of the change that it undid, if any.';
COMMENT ON COLUMN corpus.changes.file IS 'The file''s name; null once the file is removed.';
COMMENT ON COLUMN corpus.changes.before IS 'The fields that differed, as they were; null for an inserted syllable.';
COMMENT ON COLUMN corpus.changes.after IS 'The same fields as they became; null for a deleted syllable.';

CREATE VIEW corpus.columns AS
SELECT c.relname::text AS view, a.attnum AS position, a.attname::text AS name,
    format_type(a.atttypid, a.atttypmod) AS type, col_description(c.oid, a.attnum) AS description
FROM pg_class c
JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
WHERE c.relnamespace = 'corpus'::regnamespace AND c.relkind = 'v'
ORDER BY 1, 2;

COMMENT ON VIEW corpus.columns IS 'One row for each column of these views.';
COMMENT ON COLUMN corpus.columns.view IS 'The view''s name.';
COMMENT ON COLUMN corpus.columns.position IS 'Place among the view''s columns, from 1.';
COMMENT ON COLUMN corpus.columns.name IS 'The column''s name.';
COMMENT ON COLUMN corpus.columns.type IS 'Its PostgreSQL type.';
COMMENT ON COLUMN corpus.columns.description IS 'What it holds.';

-- These columns mean the same in every view that does not describe them itself.
DO $$
DECLARE
    common record;
BEGIN
    FOR common IN
        SELECT c.view, name, meanings.meaning FROM corpus.columns c
        JOIN (VALUES
            ('file_id', 'The file''s id: files.id.'),
            ('file', 'The file''s name.'),
            ('speaker', 'The speaker''s name.'),
            ('language', 'cmn for Mandarin, bod for Tibetan.'),
            ('start_s', 'Start, in seconds into the file; null if untimed.'),
            ('end_s', 'End, in seconds into the file; null if untimed.'),
            ('duration_s', 'end_s less start_s.'),
            ('syllable_id', 'The syllable''s id: syllables.id.'),
            ('hanzi', 'The syllable''s hanzi.'),
            ('pinyin', 'The syllable''s pinyin, as spoken.'),
            ('tone', 'The syllable''s tone, as spoken.')
        ) meanings (name, meaning) USING (name)
        WHERE c.description IS NULL
    LOOP
        EXECUTE format('COMMENT ON COLUMN corpus.%I.%I IS %L', common.view, common.name, common.meaning);
    END LOOP;
END
$$;
