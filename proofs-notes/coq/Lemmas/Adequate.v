(** What the fundamental theorems need of a variation, and that each repaired reading has it. *)
From Whr Require Export Lemmas.States.

Class Adequate (R : Variation) : Prop := {
  adequate_repaired : Repaired R;
  adequate_steps_alone : StepsAlone R;

  (** Staying in step meets the demand of [C_Par]. *)
  in_step_demand `{Signature} {𝒜 : Attacker} τ Σ Σ' W m e1 Σ1 S1 e1' S1' ω Σ1' e2' S2' ω' Σ2' :
    ⟨e1, Σ1, S1⟩ ⟶ ⟨e1', S1', ω, Σ1'⟩ → in_step τ Σ Σ' W m e1' S1' ω e2' S2' ω' →
    demand τ Σ Σ' W m e1' S1' ω Σ1' e2' S2' ω' Σ2';

  (** So do two writes to cells that [W'] matches. The values need be related only for an attacker
      who holds the active locks. For any other this may be a release. *)
  write_demand `{Signature} {𝒜 : Attacker} (τ τ' : type) Σ Σ' W W' m (S1 S2 : state) l1 l2 v1 v2 e1' e2' Σ1' Σ2' :
    related_states S1 S2 m W → matches W l1 l2 τ' W' →
    ⌈τ'⌉V v1 (θ1 W) m → ⌈τ'⌉V v2 (θ2 W) m → (visible τ' → held Σ1' ∨ held Σ2' → ⟦τ'⟧V v1 v2 W m) →
    ⟦τ⟧E e1' e2' W' Σ Σ' m →
    demand τ Σ Σ' W m e1' (<[l1 := (v1, τ')]> S1) (Write l1 τ' v1) Σ1'
                      e2' (<[l2 := (v2, τ')]> S2) (Write l2 τ' v2) Σ2';
}.

(** Only from a hypothesis, since [reading_adequate] leads the other way. *)
Global Hint Immediate adequate_repaired adequate_steps_alone : typeclass_instances.

Section writes.
  Context `{Signature} {R : Variation} {made : Repaired R} {𝒜 : Attacker}.
  Context (τ τ' : type) (Σ Σ' : lockset) (W W' : world) (m : nat) (S1 S2 : state) (l1 l2 : location).
  Context (v1 v2 e1' e2' : expr) (Σ1' Σ2' : lockset).
  Hypotheses (states : related_states S1 S2 m W) (next : matches W l1 l2 τ' W').
  Hypotheses (formed1 : ⌈τ'⌉V v1 (θ1 W) m) (formed2 : ⌈τ'⌉V v2 (θ2 W) m).
  Hypotheses (unreleased : visible τ' → held Σ1' ∨ held Σ2' → ⟦τ'⟧V v1 v2 W m) (rest : ⟦τ⟧E e1' e2' W' Σ Σ' m).

  Lemma write_paper_demand :
    paper_demand τ Σ Σ' W m e1' (<[l1 := (v1, τ')]> S1) (Write l1 τ' v1) Σ1'
                            e2' (<[l2 := (v2, τ')]> S2) (Write l2 τ' v2) Σ2'.
  Proof using All.
    intros excuse. pose proof (matches_future _ _ _ _ _ next). assert (⟦τ'⟧V v1 v2 W m).
    { destruct (decide (visible τ')); [|by apply hidden_values]. destruct excuse as [alike|]; [|auto].
      inversion alike as [? other|? ? [|]|]; by try edestruct other. }
    exists W'. split_and!; [done|by eapply related_states_write| |done].
    apply Indistinguishable_extend; [mono|by eapply matches_β].
  Qed.

  Lemma write_strict_demand :
    strict_demand τ Σ Σ' W m e1' (<[l1 := (v1, τ')]> S1) (Write l1 τ' v1) Σ1'
                             e2' (<[l2 := (v2, τ')]> S2) (Write l2 τ' v2) Σ2'.
  Proof using All.
    split.
    - intros plain. apply write_paper_demand. destruct plain as [|[|]]; auto using Irrelevant_high.
    - intros _ _. exists W'. eauto using matches_future, related_states_but_write.
  Qed.
End writes.

(** A variation is adequate if its [C_Par] asks no more than the paper's. *)
Theorem weaker_adequate (R : Variation) :
  Repaired R → StepsAlone R →
  (∀ `{Signature} (𝒜 : Attacker) τ Σ Σ' W m e1' S1' ω Σ1' e2' S2' ω' Σ2',
     paper_demand τ Σ Σ' W m e1' S1' ω Σ1' e2' S2' ω' Σ2' → demand τ Σ Σ' W m e1' S1' ω Σ1' e2' S2' ω' Σ2') →
  Adequate R.
Proof.
  intros ? ? weaker. split; [done|done|..]; intros; apply weaker; [by intros _|by eapply write_paper_demand].
Qed.

Global Instance reading_adequate (R : Reading) : Repaired R → Adequate R.
Proof.
  intros ?. split; [done|done|..].
  - intros ? ? * change%step_state together. rewrite demand_of_reading. destruct is_strict; [|by intros _].
    split; [done|]. intros release _. destruct ω as [|l1 τ1 v1| | | |], ω' as [|l2 τ2 v2| | | |]; try done.
    destruct together as (W' & ? & states & alike & ?), change as [-> _]. exists W'. split_and!; [done| |done].
    destruct (related_states_well_formed _ _ _ _ states).
    apply related_states_but_intro; [done..| |rewrite lookup_insert; eauto].
    inversion alike; [tauto|naive_solver|done].
  - intros. rewrite demand_of_reading. destruct is_strict; [by eapply write_strict_demand|by eapply write_paper_demand].
Qed.

Section readings.
  Context `{Signature} {R : Reading} {𝒜 : Attacker}.

  (** Either reading demands at least what the paper does. *)
  Lemma demand_in_step τ Σ Σ' W m e1 Σ1 S1 e1' S1' ω Σ1' e2 Σ2 S2 e2' S2' ω' Σ2' :
    ⟨e1, Σ1, S1⟩ ⟶ ⟨e1', S1', ω, Σ1'⟩ → ⟨e2, Σ2, S2⟩ ⟶ ⟨e2', S2', ω', Σ2'⟩ →
    demand τ Σ Σ' W m e1' S1' ω Σ1' e2' S2' ω' Σ2' → paper_demand τ Σ Σ' W m e1' S1' ω Σ1' e2' S2' ω' Σ2'.
  Proof.
    intros change1%step_state change2%step_state. rewrite demand_of_reading. destruct is_strict; [|done].
    intros [fully loosely] excuse.
    destruct (decide (held Σ1' ∨ held Σ2' ∨ ¬ observed ω ∨ ¬ observed ω')) as [|release]; [auto|].
    specialize (loosely release). destruct excuse as [alike|]; [|tauto].
    destruct alike as [ω other|? ? ?|l1 l2 τ' v1 v2 related]; [|tauto|].
    - destruct ω; [|by edestruct other|..]; apply loosely; by intros (_ & _ & ?).
    - destruct loosely as (W' & ? & states & ?).
      { intros (_ & _ & [|]); [done|by eapply related_not_apart]. }
      destruct change1 as [-> _], change2 as [-> _]. exists W'. split_and!; [done| | |done].
      + apply (related_states_but_elim l1 l2 τ' v1 v2); [done|apply lookup_insert..|mono].
      + apply Indistinguishable_extend; [mono|apply states].
  Qed.
End readings.
