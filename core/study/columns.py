"""The columns that a table of runs may have besides factors and responses. Files keep these names."""

EXP_NO = "Exp No"
EXP_NAME = "Exp Name"
RUN_ORDER = "Run Order"
INCLUDED = "Incl/Excl"
BLOCK = "Block"
WHOLE_PLOT = "Whole Plot"
NOTE = "Note"

BOOKKEEPING = (EXP_NO, EXP_NAME, RUN_ORDER, INCLUDED, BLOCK, WHOLE_PLOT, NOTE)
# No factor or response may be called so.
RESERVED_NAMES = (*BOOKKEEPING, "Intercept")

# The weights of an approximate design. To all but an evaluation it is one of the other columns.
SHARE = "Share of Runs"
