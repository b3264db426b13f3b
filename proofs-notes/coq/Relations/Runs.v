(** What a whole run shows the attacker, and when two runs agree. The paper has no such statement
    before Section 5. It says what Figure 5 is for, without the choice of states at each step. *)
From Whr Require Export Relations.Binary.Expressions.

(** The visible observations, each with its active lock set, and then how far the run has got. *)
Inductive trace :=
  | Saw (ω : observation) (active : lockset) (rest : trace)
  | Running
  | Returned (v : expr)
  | Stuck.

Section runs.
  Context `{Signature} {R : Variation} {𝒜 : Attacker}.
  Implicit Types (W : world) (S : state) (Σ : lockset).

  (** [n] steps that the attacker does not see. *)
  Inductive unseen Σ : nat → expr → state → expr → state → Prop :=
    | Unseen_none e S :
        unseen Σ 0 e S e S
    | Unseen_step n e S e' S' ω Σ' e'' S'' :
        ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ → ¬ observed ω → unseen Σ n e' S' e'' S'' →
        unseen Σ (1 + n) e S e'' S''.

  (** Some run of [e] from [S] shows this trace. *)
  Inductive shows Σ : expr → state → trace → Prop :=
    | Shows_saw n e S e' S' e'' S'' ω Σ' rest :
        unseen Σ n e S e' S' → ⟨e', Σ, S'⟩ ⟶ ⟨e'', S'', ω, Σ'⟩ → observed ω → shows Σ e'' S'' rest →
        shows Σ e S (Saw ω Σ' rest)
    | Shows_running e S :
        shows Σ e S Running
    | Shows_returned n e S v S' :
        unseen Σ n e S v S' → value v →
        shows Σ e S (Returned v)
    | Shows_stuck n e S e' S' :
        unseen Σ n e S e' S' → ¬ value e' → ¬ reducible e' Σ S' →
        shows Σ e S Stuck.

  (** Some states are related in [W]. In a world with no such future, Figure 5 holds of anything. *)
  Definition inhabited W m : Prop := ∃ S1 S2, related_states S1 S2 m W.

  (** The traces are indistinguishable, up to a relevant declassification or until one is cut short.
      If both return, the results are related. Neither ends or is stuck while the other shows more. *)
  Fixpoint agree τ W m (t1 t2 : trace) : Prop :=
    match t1, t2 with
    | Running, _ | _, Running => True
    | Saw ω Σ1' rest1, Saw ω' Σ2' rest2 =>
        (∀ k, irrelevant W k ω ω') ∨ held Σ1' ∨ held Σ2' →
        ∃ W', W ⊑ W' ∧ inhabited W' m ∧ indistinguishable W' m ω ω' ∧ agree τ W' m rest1 rest2
    | Returned v1, Returned v2 => ∃ W', W ⊑ W' ∧ inhabited W' m ∧ ⟦τ⟧V v1 v2 W' m
    | Stuck, _ | _, Stuck => repair Progress False
    | _, _ => False
    end.
End runs.
