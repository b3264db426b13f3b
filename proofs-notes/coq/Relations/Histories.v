(** A closer form of [agree], which also looks at the states that two runs pass through.

    [agree] asks whether two writes are related in the world of the last visible step, which lacks
    every hidden cell allocated since. So it asks nothing after such a cell is released. Here the
    world may first be given any cells and matches that the two real states bear out. *)
From Whr Require Export Relations.Runs.

(** A trace, with the states around each visible step and at the end. *)
Inductive history :=
  | Stepped (before : state) (ω : observation) (active : lockset) (after : state) (rest : history)
  | Unfinished
  | Finished (v : expr) (final : state)
  | Blocked.

Fixpoint trace_of (h : history) : trace :=
  match h with
  | Stepped _ ω Σ' _ rest => Saw ω Σ' (trace_of rest)
  | Unfinished => Running
  | Finished v _ => Returned v
  | Blocked => Stuck
  end.

Section histories.
  Context `{Signature} {R : Variation} {𝒜 : Attacker}.
  Implicit Types (W : world) (S : state) (Σ : lockset).

  (** Some run of [e] from [S] has this history. *)
  Inductive has_history Σ : expr → state → history → Prop :=
    | History_stepped n e S e' S' e'' S'' ω Σ' rest :
        unseen Σ n e S e' S' → ⟨e', Σ, S'⟩ ⟶ ⟨e'', S'', ω, Σ'⟩ → observed ω → has_history Σ e'' S'' rest →
        has_history Σ e S (Stepped S' ω Σ' S'' rest)
    | History_unfinished e S :
        has_history Σ e S Unfinished
    | History_finished n e S v S' :
        unseen Σ n e S v S' → value v →
        has_history Σ e S (Finished v S')
    | History_blocked n e S e' S' :
        unseen Σ n e S e' S' → ¬ value e' → ¬ reducible e' Σ S' →
        has_history Σ e S Blocked.

  (** [W'] is a future of [W] that relates the two states wherever [W] does. *)
  Definition borne_out S1 S2 W W' : Prop :=
    W ⊑ W' ∧ ∀ k, related_states S1 S2 k W → related_states S1 S2 k W'.

  (** The real states are related at each visible step. The runs may part there only if the step is a
      relevant declassification in every future that those states bear out. *)
  Fixpoint agree_closely τ W m (h1 h2 : history) : Prop :=
    match h1, h2 with
    | Unfinished, _ | _, Unfinished => True
    | Stepped S1 ω Σ1' S1' rest1, Stepped S2 ω' Σ2' S2' rest2 =>
        ∃ W0, W ⊑ W0 ∧ related_states S1 S2 m W0 ∧
        ∀ W', borne_out S1 S2 W0 W' → (∀ k, irrelevant W' k ω ω') ∨ held Σ1' ∨ held Σ2' →
        ∃ W'', W' ⊑ W'' ∧ related_states S1' S2' m W'' ∧ indistinguishable W'' m ω ω' ∧
               agree_closely τ W'' m rest1 rest2
    | Finished v1 S1, Finished v2 S2 => ∃ W', W ⊑ W' ∧ related_states S1 S2 m W' ∧ ⟦τ⟧V v1 v2 W' m
    | _, _ => False
    end.
End histories.
