-- The commonest sample rate among some of a speaker's syllables.
SELECT mode() WITHIN GROUP (ORDER BY sample_rate DESC)
FROM (SELECT sample_rate FROM syllables WHERE speaker_id = :speaker_id ORDER BY hanzi LIMIT 500) some_syllables
