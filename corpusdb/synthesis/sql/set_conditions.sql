-- Two people may set one sample's conditions at once: the later wins.
INSERT INTO sample_conditions
    (file_id, syllable_id, not_emphatic, phrase_end, changed_tone, before_word, after_word, is_default)
VALUES (:file_id, :id, :not_emphatic, :phrase_end, :changed_tone, :before_word, :after_word, :is_default)
ON CONFLICT (file_id, syllable_id) DO UPDATE SET
    (not_emphatic, phrase_end, changed_tone, before_word, after_word, is_default) = (
        excluded.not_emphatic, excluded.phrase_end, excluded.changed_tone,
        excluded.before_word, excluded.after_word, excluded.is_default
    )
