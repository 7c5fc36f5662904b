"""The column names that mean something to the reader, as patterns for simplified names."""

GENOTYPE = "genotypes?"
SEQUENCE = "(aa |nt )?(sequences?|seqs?|binary)"
VARIANT = "(aa )?(variants?|mutants?|mutations?|substitutions)|hgvs( pro| nt)?"
POSITION = r"(aa |residue |res )?(pos|position|site|residue|resi|resid|resnum)( number| num)? ?\d*"
MOLECULE = "chain|gene|protein|subunit|segment"  # each has positions of its own
FITNESS = "fitness(es)?|phenotypes?"
SCORE = "(dms |func )?score"

# Never a genotype or a fitness.
BOOKKEEPING = (
    r"index|id|row|unnamed \d+|batch|plate|(n )?rep(licate)?s?|(note|remark|comment)s?"
    "|accession|library|barcodes?"
)
# Rows of one genotype that differ in such a column are still measurements of one thing.
REPLICATE = (
    rf"{BOOKKEEPING}|(.* )?(rep(licate|eat|lica)?s?|biorep|techrep|batch|plate|lib(rary)?"
    r"|well|run|trial|block|clone|colony|isolate|culture|barcode|tile|date|split|fold|codons?"
    r"|nt|flask|tube|operator)\d*( .*)?|set"
)
# So are rows that differ in one of these, if it only counts them off: 1, 2 or a, b.
COUNTED = "(measurement|experiment|assay|sample)( (no|number|id))?"
# And so are rows that differ in a number that describes the measurement.
STATISTIC = (
    r"(.* )?(n|nham|nmut|num|counts?|reads|sd|se|sem|std|stdev|stdeviations|err|error|sigma|var"
    r"|variance|weight|support)\d*( .*)?"
)
# Rows that differ in one of these are not.
CONDITION = (
    r"(.* )?(condition|environment|env|drug|antibiotic|medium|media|treatment|selection|ligand"
    r"|conc|concentration|dose|temp|temperature|ph|time|timepoint|generation|quantity)s?( .*)?"
)
