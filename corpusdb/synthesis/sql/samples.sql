-- Every syllable that synthesis may take, as `samples.Sample`. Other statements include this one.
SELECT s.id, s.file_id, s.position, s.speaker_id, s.start_sample, s.end_sample, s.sample_rate,
    s.address, s.hanzi, s.pinyin,
    s.word, s.position_in_word, s.word_length, s.word_end, s.break_after, s.position_in_phrase, s.phrase_length,
    s.prev_hanzi, s.next_hanzi, s.prev_pinyin, s.next_pinyin, s.quality, s.made, s.automatic,
    s.energy, s.energy_start, s.energy_end, s.voiced, s.f0_start, s.f0_end, s.f0_contour,
    s.spectrum_start || s.spectrum_end AS spectra,
    -- OFFSET keeps these as probes: hashing the whole table would cost more as the corpus grows.
    EXISTS (
        SELECT FROM findings n WHERE n.file_id = s.file_id AND n.syllable_id = s.id AND n.dismissed IS NULL OFFSET 0
    ) AS doubtful,
    EXISTS (
        SELECT FROM set_aside a WHERE a.file_id = s.file_id AND a.syllable_id = s.id AND a.version = s.version OFFSET 0
    ) AS aside
FROM syllables s
WHERE s.usable
