(** The executable definitions in OCaml, for [driver.ml] to ask. Numbers stay Coq's own. *)
From Coq Require Import Extraction ExtrOcamlBasic ExtrOcamlNativeString.
From Whr Require Import Spec.Signature Spec.Derivation Semantics.Step Extraction.Functions Extraction.Points.
From Whr Require Variations.MatchedLocations Variations.Lockstep.

Definition state_of (cells : list (location * (expr * type))) : state := list_to_map cells.
Definition cells_of (S : state) : list (location * (expr * type)) := map_to_list S.
Definition context_of (bindings : list (var * type)) : context := list_to_map bindings.
Definition store_of (cells : list (location * type)) : store_typing := list_to_map cells.

Definition decide_flows `{Signature} (p q : policy) : bool := bool_decide (p ⊑ q).
Definition decide_allows (p : policy) (a : actor) (Σ : lockset) : bool := bool_decide (allows p a Σ).

Definition bindings_of (θ : store_typing) : list (location * type) := map_to_list θ.

Definition decide_visible `{Signature} {𝒜 : Attacker} (p : policy) : bool := bool_decide (visible p).
Definition decide_observed `{Signature} {𝒜 : Attacker} (ω : observation) : bool := bool_decide (observed ω).
Definition decide_held {𝒜 : Attacker} (Σ : lockset) : bool := bool_decide (held Σ).
Definition decide_low_equivalent `{Signature} {𝒜 : Attacker} (Σ Σ' : lockset) : bool := bool_decide (Σ ≈ Σ').

(** Each round is the next of the one before, down from the index [m]. *)
Fixpoint binary_rounds `{Signature} {R : Variation} {T : PointTests} {𝒜 : Attacker} challenges m : binary_terms_test :=
  terms_test (match m with 0 => λ _ _ _ _ _ _ _, true | S m' => binary_rounds challenges m' end) challenges.

Fixpoint unary_rounds `{Signature} {R : Variation} challenges m : unary_terms_test :=
  term_test (match m with 0 => λ _ _ _ _ _, true | S m' => unary_rounds challenges m' end) challenges.

(** Figure 5 with no relevant declassification. It is here for the comparison to tell it from the paper's. *)
Definition never_parting : PointTests :=
  {| must_agree_test _ _ _ _ _ _ _ _ _ := Some true; agree_test := nowhere |}.

Set Warnings "-extraction-opaque-accessed,-extraction-reserved-identifier".
Extraction "Extraction/extracted.ml"
  declare locks lock_list state_of cells_of context_of store_of
  decide_flows decide_allows policy_join specialise policy_bottom normalise
  checker is_value step_function observation_policy
  bindings_of decide_visible decide_observed decide_held decide_low_equivalent future_test
  apart_test observations_apart_test unary_test binary_test indistinguishable_test irrelevant_test
  well_formed_test states_test round_test binary_rounds unary_rounds functions_test
  variation_of reading_tests MatchedLocations.matched_locations matched_tests Lockstep.lockstep paper_tests never_parting.
