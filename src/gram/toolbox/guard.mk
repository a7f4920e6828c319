# `gram with` has every make read this first.
#
# make has built-in rules that make X.c from X.l or X.y, and they overwrite an X.c that was written by hand.
# So each such file gets a rule of its own that leaves it alone. A file counts as generated if it is empty, or
# has the mark of a generator in it.
gramkit_marks := FLEX_SCANNER|YYBISON|YYBYACC|that gramkit made|A Bison parser
gramkit_written = $(if $(wildcard $1),$(shell grep -q . '$1' && ! grep -qE '$(gramkit_marks)' '$1' && echo yes))
gramkit_sources := $(wildcard *.l *.y $(foreach folder,* */* .. ../*,$(folder)/*.l $(folder)/*.y))

define gramkit_keep
$1: $2
	@echo "gram with: $1 is written by hand, so it is not made from $$<" >&2
endef
$(foreach file,$(sort $(addsuffix .c,$(basename $(gramkit_sources)))),$(if $(call gramkit_written,$(file)),\
    $(eval $(call gramkit_keep,$(file),$(wildcard $(file:.c=.l) $(file:.c=.y))))))

# For a file further away than those, the build stops before the built-in rule begins.
gramkit_stop = $(if $(and $(filter %.c,$@),$(filter $(@:.c=.l) $(@:.c=.y),$<),$(call gramkit_written,$@)),\
    $(error $@ is written by hand, and make would overwrite it from $<; rename one of them))
$(eval LEX.l = $$(strip $$(gramkit_stop))$(value LEX.l))
$(eval YACC.y = $$(strip $$(gramkit_stop))$(value YACC.y))

# The first goal and the first makefile must still be the user's.
.DEFAULT_GOAL :=
MAKEFILE_LIST :=
