// Its functions need no declarations, and it has no macros but those that stand for them.
