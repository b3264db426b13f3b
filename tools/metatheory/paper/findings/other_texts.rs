//! What the authors' technical appendix, and the OOPSLA version, have at the place of each finding and slip.
//!
//! All of it rests on reading those texts. Pages are the printed ones.

use std::fmt;
use strum::Display;

pub const VERSIONS: &str = "The appendix is the authors' technical appendix of 1 March 2023. The paper cites a later one, which we have not seen, and which may differ. The OOPSLA version is their preprint of the 2023 paper.";

/// How another text stands to a finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display)]
#[strum(serialize_all = "lowercase")]
pub enum TextStanding {
    /// The finding holds of it too.
    Same,
    /// It has the place, without the fault.
    Right,
    /// It does not have the place, or does not make the claim.
    Absent,
}

/// One other text, at the place of one finding.
#[derive(Clone, Copy, Debug)]
pub struct Passage {
    pub standing: TextStanding,
    /// Where it is, and what it has.
    pub detail: &'static str,
}

impl fmt::Display for Passage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let article = if self.standing == TextStanding::Same { "the " } else { "" };
        write!(f, "{article}{}. {}", self.standing, self.detail)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct OtherTexts {
    /// Of the finding or the slip.
    pub name: &'static str,
    pub appendix: Passage,
    pub oopsla: Passage,
}

impl OtherTexts {
    /// `None` for a claim that holds.
    pub fn of(name: &str) -> Option<&'static Self> {
        OTHER_TEXTS.iter().find(|texts| texts.name == name)
    }
}

const fn texts(name: &'static str, appendix: Passage, oopsla: Passage) -> OtherTexts {
    OtherTexts { name, appendix, oopsla }
}

const fn same(detail: &'static str) -> Passage {
    Passage { standing: TextStanding::Same, detail }
}

const fn right(detail: &'static str) -> Passage {
    Passage { standing: TextStanding::Right, detail }
}

const fn absent(detail: &'static str) -> Passage {
    Passage { standing: TextStanding::Absent, detail }
}

const NO_EXAMPLES: Passage = absent("It has no examples.");
const NO_PROOF: Passage = absent("It has no such proof.");
const PROOF_OF_NEW: Passage = right("See the proof of Lemma 9.1, p. 148.");
const OUR_READING: Passage = absent("The strict reading is ours.");
const OUR_REPAIR: Passage = absent("The repair is ours.");
const SELECTED_RULES: Passage = absent("Figure 2, p. 7, has selected rules only.");
const MASKED_IN_THE_APPENDIX: Passage =
    same("Section 9, pp. 144–145, has this relation, and Coq proves that it accepts the program.");
const MASKED_IN_OOPSLA: Passage = same(
    "The claim is on p. 20. By our reading the argument carries over to Figure 4, p. 14; that is not proved.",
);

pub const OTHER_TEXTS: &[OtherTexts] = &[
    texts("masked-by-function", MASKED_IN_THE_APPENDIX, MASKED_IN_OOPSLA),
    texts("masked-by-bijection", MASKED_IN_THE_APPENDIX, MASKED_IN_OOPSLA),
    texts(
        "flow-lock-prefix",
        same("Theorem 10.1, p. 186, compares prefixes in that world."),
        same("Theorem 5.1, p. 24, compares prefixes in that world."),
    ),
    texts(
        "low-equivalence",
        same("Definition 10.3, p. 160, has that world."),
        same("Section 5, p. 22, has that world."),
    ),
    texts(
        "projection-values",
        same(
            "Definition 3.3, p. 3, lists them. Its proofs, such as that of Lemma 6.10, p. 21, do not take them for values.",
        ),
        same("Figure 1, p. 5, lists them."),
    ),
    texts(
        "progress",
        absent(
            "Its relations, pp. 40 and 145, ask for no step either, but it does not claim that they do. It has progress from typing: Lemma 6.17, p. 22.",
        ),
        same("Figures 4 and 7 and the two claims are on pp. 14 and 21."),
    ),
    texts(
        "state-typing",
        right("Definition 7.7, p. 40, has exactly this repair."),
        same("Definition 4.1, p. 13, lacks the condition too."),
    ),
    texts(
        "function-locks",
        right("The arrow clause on p. 41 has exactly this repair."),
        right(
            "Its locks are not observable, so neither Figure 4, p. 14, nor Figure 6, p. 18, has ≈ on lock sets.",
        ),
    ),
    texts("deref-congruence", right("The rule is EDeref, p. 7."), SELECTED_RULES),
    texts(
        "case-right-variable",
        same("ECaser, p. 7, has `x` too. The proof of Lemma 6.18 has `y`, p. 29."),
        SELECTED_RULES,
    ),
    texts(
        "par-display",
        absent("It has only the implication, p. 145."),
        right(
            "Its disjunction, Figure 4, p. 14, has no such condition. It counts only writes at one type as relevant.",
        ),
    ),
    texts("released-address", OUR_READING, OUR_READING),
    texts("late-reference", OUR_REPAIR, OUR_REPAIR),
    texts("stuck-beside-divergence", OUR_REPAIR, OUR_REPAIR),
    texts(
        "unclaimed-cell",
        same("Its relations, pp. 40 and 145, allow it too."),
        same("Figures 4 and 7, pp. 14 and 21, allow it too."),
    ),
    texts(
        "secret-when",
        same("Its relation, p. 145, chooses them anew too."),
        absent("It has no `when`."),
    ),
    texts(
        "different-types",
        NO_EXAMPLES,
        right("It has no `when`, and its two versions of `publish` get two types, p. 10."),
    ),
    texts(
        "unopen-observation",
        right("See EopenedBeta, p. 7."),
        absent("Its locks are not observable."),
    ),
    texts(
        "pc-upper-bound",
        same("Section 3.2.2, p. 8, has the word, though of the write effect and not of its level."),
        absent("It has only the earlier sentence, p. 9, which is right."),
    ),
    texts("publish-type", NO_EXAMPLES, right("Its rule for `open`, p. 8, asks nothing of the pc.")),
    texts("second-location", right("See extend-τ, p. 144."), same("See p. 15.")),
    texts(
        "lock-monotonicity",
        right("See Lemma 8.29, p. 68."),
        right("The sentence is on p. 16, and its relation has no ≈."),
    ),
    texts("release-direction", NO_EXAMPLES, same("See pp. 16–17.")),
    texts("only-after-branching", NO_EXAMPLES, same("See p. 17.")),
    texts("theorem-quantifiers", same("See Theorem 8.2, p. 139."), same("See Theorem 4.1, p. 20.")),
    texts("new-observation", PROOF_OF_NEW, NO_PROOF),
    texts("new-assumptions", PROOF_OF_NEW, NO_PROOF),
    texts("new-world", PROOF_OF_NEW, NO_PROOF),
    texts("new-symbol", PROOF_OF_NEW, NO_PROOF),
    texts("unit-clause", right("See Definition 7.4, p. 39."), same("See Figure 7, p. 21.")),
    texts("state-names", right("See Definition 10.3, p. 160."), same("See p. 22.")),
    texts("last-visible-step", right("See Definition 10.9, p. 166."), same("See p. 22.")),
    texts(
        "prefix-symbol",
        right("Definition 10.7, p. 162, lifts it."),
        same("Theorem 5.1, p. 24, has a symbol that p. 22 does not lift."),
    ),
    texts(
        "flow-lock-example",
        NO_EXAMPLES,
        right("Its example, p. 23, starts from two states, and not from one L."),
    ),
];
