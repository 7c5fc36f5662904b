"""The column names that mean something to the reader, as patterns for simplified names."""

GENOTYPE = "genotypes?"
SEQUENCE = "(aa |nt )?(sequences?|seqs?|binary)"
VARIANT = "(aa )?(variants?|mutants?|mutations?|substitutions)|hgvs( pro| nt)?"
FITNESS = "fitness(es)?|phenotypes?"
SCORE = "(dms |func )?score"
