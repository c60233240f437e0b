SELECT file.name, syllable.line, syllable.position, finding.code, finding.severity, finding.message,
    finding.suggestion, speaker.name, syllable.id, syllable.version
FROM findings finding
JOIN syllables syllable ON syllable.id = finding.syllable_id AND syllable.file_id = finding.file_id
JOIN files file ON file.id = finding.file_id
JOIN speakers speaker ON speaker.id = syllable.speaker_id
WHERE finding.dismissed IS NULL
    AND (CAST(:speaker_id AS integer) IS NULL OR speaker.id = :speaker_id)
    AND (CAST(:file_id AS integer) IS NULL OR file.id = :file_id)
ORDER BY file.name, file.id, syllable.position, finding.code
