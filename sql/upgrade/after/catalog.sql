-- The aggregate that reads tables, once its functions are there.

CREATE AGGREGATE lshensemble_summarize(size int, max_size int, by_role bool, VARIADIC "any") (
    STYPE = internal,
    SFUNC = lshensemble_summarize_add,
    COMBINEFUNC = lshensemble_summarize_combine,
    SERIALFUNC = lshensemble_summarize_write,
    DESERIALFUNC = lshensemble_summarize_read,
    FINALFUNC = lshensemble_summarize_write,
    PARALLEL = SAFE
);
