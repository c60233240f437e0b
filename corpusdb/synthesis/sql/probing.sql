-- A sentence's statements are probes of indexes that stop at a limit. Planning them anew would cost more than
-- running them, and a bitmap or sequential scan would read past the limit.
SELECT set_config('plan_cache_mode', 'force_generic_plan', true),
    set_config('enable_bitmapscan', 'off', true), set_config('enable_seqscan', 'off', true)
