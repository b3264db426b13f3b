(** The executable definitions in OCaml, for [driver.ml] to ask. Numbers stay Coq's own. *)
From Coq Require Import Extraction ExtrOcamlBasic ExtrOcamlNativeString.
From Whr Require Import Spec.Signature Spec.Derivation Semantics.Step.

Definition state_of (cells : list (location * (expr * type))) : state := list_to_map cells.
Definition cells_of (S : state) : list (location * (expr * type)) := map_to_list S.
Definition context_of (bindings : list (var * type)) : context := list_to_map bindings.
Definition store_of (cells : list (location * type)) : store_typing := list_to_map cells.

Definition decide_flows `{Signature} (p q : policy) : bool := bool_decide (p ⊑ q).
Definition decide_allows (p : policy) (a : actor) (Σ : lockset) : bool := bool_decide (allows p a Σ).

Set Warnings "-extraction-opaque-accessed,-extraction-reserved-identifier".
Extraction "Extraction/extracted.ml"
  declare locks lock_list state_of cells_of context_of store_of
  decide_flows decide_allows policy_join specialise policy_bottom normalise
  checker is_value step_function observation_policy.
