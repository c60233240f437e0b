CREATE TABLE sample_conditions (
    file_id INTEGER NOT NULL,
    syllable_id BIGINT NOT NULL,
    not_emphatic BOOLEAN NOT NULL,
    phrase_end BOOLEAN NOT NULL,
    changed_tone BOOLEAN NOT NULL,
    before_word TEXT,
    after_word TEXT,
    is_default BOOLEAN NOT NULL,
    CONSTRAINT sample_conditions_pkey PRIMARY KEY (file_id, syllable_id),
    CONSTRAINT sample_conditions_file_id_fkey FOREIGN KEY (file_id) REFERENCES files (id) ON DELETE CASCADE
);

CREATE TABLE set_aside (
    file_id INTEGER NOT NULL,
    syllable_id BIGINT NOT NULL,
    version INTEGER NOT NULL,
    CONSTRAINT set_aside_pkey PRIMARY KEY (file_id, syllable_id),
    CONSTRAINT set_aside_file_id_fkey FOREIGN KEY (file_id) REFERENCES files (id) ON DELETE CASCADE
);

CREATE INDEX syllables_by_characters ON syllables (speaker_id, hanzi, prev_hanzi, next_hanzi);

CREATE INDEX syllables_by_next_sound ON syllables (speaker_id, address, next_pinyin, prev_pinyin) WHERE usable;

CREATE INDEX syllables_by_tones ON syllables (speaker_id, address, coalesce(next_tone, 0), coalesce(prev_tone, 0))
WHERE usable;
