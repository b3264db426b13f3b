(** [views_agree] can fail, and its theorem applies to something. Each program here runs twice, from
    states that differ in a secret, and releases a function or a reference on the way. *)
From Whr Require Export Lemmas.PlainRuns.Agreement Findings.MaskedByFunction Findings.FreshRelease
  Findings.ReleasedAddress.

Local Existing Instances one_actor outsider.

(** The first [n] steps, and where they lead. *)
Fixpoint first_steps (n : nat) (e : expr) (S : state) : list (observation * lockset) * expr * state :=
  match n, step_function e ∅ S with
  | Datatypes.S k, Some (e', S', ω, Σ') => let '(steps, last, L) := first_steps k e' S' in ((ω, Σ') :: steps, last, L)
  | _, _ => ([], e, S)
  end.

(** Some run of [e] from [S] has the view [t], and ends with these cells. *)
Definition has_view (e : expr) (S : state) (t : trace) (cells : store_typing) : Prop :=
  ∃ steps last L, plain_run ∅ e S steps last L ∧ view steps last = t ∧ state_typing L = cells.

Definition cells_after (e : expr) (S : state) : store_typing := state_typing (first_steps 30 e S).2.

Lemma computed_view e S t :
  view (first_steps 30 e S).1.1 (first_steps 30 e S).1.2 = t → has_view e S t (cells_after e S).
Proof.
  intros ?. do 3 eexists. split; [|done]. clear. generalize 30. intros n. revert e S.
  induction n as [|n IH]; intros e S; simpl; [constructor|].
  destruct (step_function e ∅ S) as [[[[e' S'] ω] Σ']|] eqn:next; [|constructor].
  specialize (IH e' S'). destruct (first_steps n e' S') as [[]]. by econstructor; [apply step_function_sound|].
Qed.

(** Two runs from starts that look alike have views that do not agree. *)
Definition leaks_plainly (θ : store_typing) (e : expr) : Prop :=
  ∃ S1 S2 t1 t2 cells1 cells2, states_alike θ S1 S2 ∧ has_view e S1 t1 cells1 ∧ has_view e S2 t2 cells2 ∧
    ¬ views_agree cells1 cells2 (public TUnit) (first_pairing θ) t1 t2.

(** ** The starts *)

Lemma differ_in_a_secret (θ : store_typing) (S : state) l n1 n2 :
  state_typing (<[l := (Nat 0, secret_nat)]> S) = θ →
  map_Forall (λ _ '(v, τ), value v ∧ ⟨∅; ∅; θ⟩ ⊢[⊤] v : τ ∧ start_alike τ v v) S →
  states_alike θ (<[l := (Nat n1, secret_nat)]> S) (<[l := (Nat n2, secret_nat)]> S).
Proof.
  intros same each. assert (∀ n, typed_state θ (<[l := (Nat n, secret_nat)]> S)).
  { intros n. split; [rewrite <-same; unfold state_typing; by rewrite !fmap_insert|].
    intros k v τ [[_ [= <- <-]]|[_ (? & ? & _)%each]]%lookup_insert_Some; [|done].
    split; [done|by apply shaped_value_typed]. }
  split_and!; [done..|]. intros k τ v1 v2 [[_ [= _ <-]]|[? found]]%lookup_insert_Some.
  - intros _ sees. exfalso. revert sees. change (¬ visible secret_nat). by_computation.
  - rewrite lookup_insert_ne, found by done. intros [= <-]. by apply each in found as (_ & _ & ?).
Qed.

Ltac each_cell := repeat first [apply map_Forall_singleton|apply map_Forall_insert_2].

Lemma with_h_alike : states_alike cells (with_h 0) (with_h 1).
Proof. apply differ_in_a_secret; [by_computation|]. each_cell. split_and!; [done|apply T_nat|done]. Qed.

Definition with_f (n : N) : state :=
  <[h := (Nat n, secret_nat)]> {[out := (Nat 0, public TNat); f := (Lambda "x" Unit, callback)]}.

Lemma with_f_alike : states_alike cells_and_f (with_f 0) (with_f 1).
Proof. apply differ_in_a_secret; [by_computation|]. each_cell; (split_and!; [done|repeat constructor|done]). Qed.

(** ** Leaks after a release *)

Definition release_then_out (ω : observation) (n : N) : trace :=
  Saw (OOpen s) ∅ (Saw ω {[s]} (Saw (OUnopen s) ∅ (Saw (Write out (public TNat) (Nat n)) ∅ (Returned Unit)))).

Lemma same_release_hides_nothing cells1 cells2 τ B ω1 ω2 :
  same_release cells1 cells2 B ω1 ω2 → ¬ views_agree cells1 cells2 τ B (release_then_out ω1 0) (release_then_out ω2 1).
Proof.
  intros same opens. assert (held ∅) by done. destruct opens as (? & [_ ->] & releases); [by left|].
  destruct releases as (? & _ & shuts); [by do 2 right|]. destruct shuts as (? & _ & leaks); [by left|].
  destruct leaks as (? & (_ & _ & _ & shown) & _); [by left|]. by specialize (shown visible_bottom).
Qed.

Lemma same_handle cells1 cells2 B l1 l2 k1 k2 :
  same_release cells1 cells2 B (Write l1 handle (Loc k1)) (Write l2 handle (Loc k2)).
Proof. split; [done|]. intros _ sees. exfalso. revert sees. by_computation. Qed.

Lemma leaks_after θ e S1 S2 ω1 ω2 :
  states_alike θ S1 S2 →
  has_view e S1 (release_then_out ω1 0) (cells_after e S1) → has_view e S2 (release_then_out ω2 1) (cells_after e S2) →
  same_release (cells_after e S1) (cells_after e S2) (first_pairing θ) ω1 ω2 → leaks_plainly θ e.
Proof. intros. do 6 eexists. split_and!; [eassumption..|by apply same_release_hides_nothing]. Qed.

Ltac by_running := apply computed_view; vm_compute; reflexivity.

(** The two traces that pass [agree]. *)
Lemma fresh_release_leaks : leaks_plainly cells fresh_release.
Proof.
  apply (leaks_after _ _ _ _ (Write 3 handle (Loc 2)) (Write 3 handle (Loc 2)) with_h_alike);
    [by_running..|apply same_handle].
Qed.

Lemma masked_by_bijection_leaks : leaks_plainly cells masked_by_bijection.
Proof.
  apply (leaks_after _ _ _ _ (Write 4 handle (Loc 3)) (Write 4 handle (Loc 3)) with_h_alike);
    [by_running..|apply same_handle].
Qed.

Lemma masked_by_function_leaks : leaks_plainly cells_and_f masked_by_function.
Proof.
  apply (leaks_after _ _ _ _ (Write f callback (Lambda "x" leak)) (Write f callback (Lambda "x" leak)) with_f_alike);
    [by_running..|].
  split; [done|]. intros _. exists id. split_and!; [done..|]. simpl.
  intros l [->%elem_of_singleton| ->%elem_of_singleton]%elem_of_union; [by left|right].
  exists secret_nat. by_computation.
Qed.

(** The function that this releases mentions a new hidden cell, whose address differs in the two runs.
<<
    (if !h == 0 then () else new(0, nat^top));
    let r = new(0, nat^top) in
    (open s in f := fun x -> r := 1);
    out := !h
>> *)
Definition shifted_closure : expr :=
  sequence (if_then (Arithmetic Equal (Deref (Loc h)) (Nat 0)) Unit allocation)
    (let_in "r" allocation (sequence (Open s (Assign (Loc f) (Lambda "x" (Assign (Var "r") (Nat 1))))) leak)).

Lemma shifted_closure_leaks : leaks_plainly cells_and_f shifted_closure.
Proof.
  pose (release r := Write f callback (Lambda "x" (Assign (Loc r) (Nat 1)))).
  apply (leaks_after _ _ _ _ (release 3%N) (release 4%N) with_f_alike); [by_running..|].
  split; [done|]. intros _. exists N.succ. split_and!; [done|intros; lia|]. simpl.
  intros l [->%elem_of_singleton|[]%not_elem_of_empty]%elem_of_union. right. exists top_nat. by_computation.
Qed.

(** ** A program that meets the hypotheses *)

Lemma with_pin_alike : states_alike pin_cells (with_pin 1234) (with_pin 0).
Proof.
  apply differ_in_a_secret; [by_computation|]. each_cell; (split_and!; [done|by apply shaped_value_typed|done]).
Qed.

Lemma constant_reference_views :
  ∃ cells1 cells2, has_view constant_reference (with_pin 1234) (two_addresses pr 3 3) cells1 ∧
                   has_view constant_reference (with_pin 0) (two_addresses pr 3 4) cells2.
Proof. do 2 eexists. split; by_running. Qed.
