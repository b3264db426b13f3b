# Written by `whr certify`.
# `make` builds the library and checks every file in certificates/. It leaves goals/ out.
# It needs Coq 8.16 and stdpp 1.8. On Debian 12: apt-get install coq libcoq-stdpp

SOURCES := $(sort $(shell find library certificates -name '*.v'))
OWN := $(filter certificates/%,$(SOURCES))
WITH_A_VERDICT := $(shell grep -lE '^ *(Theorem|Lemma) +verdict( |:|$$)' $(OWN) /dev/null)
modules = $(subst /,.,$(patsubst certificates/%.v,Certified/%,$(1)))
ASK = coqc -w -all $(shell grep -E '^-[QR] ' _CoqProject)
# Thousands of nested `let`s would overflow Coq's stack, so each 200 are a definition that mentions the last.
IN_PARTS = BEGIN { n = 0; print "Definition all_0 :=" } { print } \
  NR % 200 == 0 { print "I. Definition all_" (n + 1) " := let _ := all_" n " in"; n++ } \
  END { print "I. Print Assumptions all_" n "." }

all: .assumptions/none
	@echo "Coq accepts all $(words $(WITH_A_VERDICT)) certificates."

compiled: imports Makefile.coq
	@$(MAKE) --no-print-directory -f Makefile.coq

# A certificate imports the proof of each `semantic assumed` value, which starts as a goal.
imports:
	@for name in $$(sed -n 's/^Require Certified\.\([A-Za-z0-9_]*\)\.$$/\1/p' $(OWN) /dev/null | sort -u); do \
	  [ -f certificates/$$name.v ] || [ ! -f goals/$$name.v ] || \
	    { echo "A certificate rests on goals/$$name.v. Move that to certificates/, and prove it." >&2; status=1; }; \
	done; exit $${status-0}

# Coq also compiles a proof that ends in `Admitted` or `Abort`, or that uses an axiom. So one term
# mentions each verdict and each lemma, and Coq is asked what that rests on. Names are given in full,
# since a file's may be one of Coq's keywords.
.assumptions/none: $(SOURCES) .sources | compiled
	@mkdir -p $(@D)
	@echo 'Require $(or $(call modules,$(OWN)),Coq.Init.Logic).' | tee $(@D)/Names.v > $(@D)/All.v
	@echo 'Set Search Output Name Only. $(if $(OWN),Search _ inside $(call modules,$(OWN)).)' >> $(@D)/Names.v
	@names=$$($(ASK) $(@D)/Names.v) && \
	  for name in $$names $(addsuffix .verdict,$(call modules,$(WITH_A_VERDICT))); do \
	    if [ -f "certificates/$${name%%.*}.v" ]; then name=Certified.$${name#Certified.}; fi; \
	    echo "let _ := @$$name in"; \
	  done | awk '$(IN_PARTS)' >> $(@D)/All.v
	@found=$$($(ASK) $(@D)/All.v) && [ "$$found" = 'Closed under the global context' ] || \
	  { printf '%s\n' 'A proof is unfinished, or rests on an axiom.' "$$found" >&2; exit 1; }
	@touch $@

%.vo: Makefile.coq FORCE
	@$(MAKE) --no-print-directory -f Makefile.coq $@

Makefile.coq: _CoqProject .sources
	@command -v coqc > /dev/null || { echo "Install Coq: apt-get install coq libcoq-stdpp" >&2; exit 1; }
	@coq_makefile -f _CoqProject $(SOURCES) -o $@

# Rewritten only when a file comes or goes.
.sources: FORCE
	@echo $(SOURCES) | cmp -s - $@ || echo $(SOURCES) > $@

.PHONY: all compiled imports FORCE
