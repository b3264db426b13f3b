(** Between two visible steps the defender may interleave the runs as it likes. If the attacker
    plays each run in a way that does not depend on the other, all interleavings end alike. *)
From Whr Require Export Certificates.Attack.Evidence.

Section unseen.
  Context `{Signature} {R : Reading} {sound : Sound R} {𝒜 : Attacker}.
  Variables (θ : store_typing) (known : matching) (τ : type) (Σ Σ' : lockset).
  Implicit Types (S : state) (W : world).

  (** The defender has not lost yet, and has [m] rounds still to play. *)
  Definition standing m e1 S1 e2 S2 : Prop :=
    ∃ W, knows θ known W ∧ related_states S1 S2 m W ∧ ⟦τ⟧E e1 e2 W Σ Σ' m.

  (** The run has no unseen step to take. *)
  Definition waits e Σ1 S : Prop :=
    value e ∨ ∃ e' S' ω Σ1', ⟨e, Σ1, S⟩ ⟶ ⟨e', S', ω, Σ1'⟩ ∧ observed ω.

  (** In [n] moves the attacker brings one run to where it waits, keeping the visible locks as they
      are in [shown]. A move is an unseen step, or a change to a hidden cell. *)
  Inductive reaches (s : side) (shown : lockset) (e' : expr) (S' : state) : nat → expr → state → Prop :=
    | Reaches_now Σ1 :
        on s Σ Σ' ⊆ Σ1 → Σ1 ≈ shown → waits e' Σ1 S' →
        reaches s shown e' S' 0 e' S'
    | Reaches_step n e S Σ1 e'' S'' ω Σ1' :
        on s Σ Σ' ⊆ Σ1 → Σ1 ≈ shown → ⟨e, Σ1, S⟩ ⟶ ⟨e'', S'', ω, Σ1'⟩ → ¬ observed ω →
        reaches s shown e' S' n e'' S'' →
        reaches s shown e' S' (1 + n) e S
    | Reaches_change n e S l old (cell : type) ev :
        S !! l = Some (old, cell) → ¬ visible cell → justifies θ known ev cell = true →
        reaches s shown e' S' n e (<[l := (supplied s ev, cell)]> S) →
        reaches s shown e' S' (1 + n) e S.

  Lemma standing_mono m m' e1 S1 e2 S2 : standing m e1 S1 e2 S2 → m' ≤ m → standing m' e1 S1 e2 S2.
  Proof. intros (W & ? & ? & ?) ?. exists W. split_and!; [done|mono..]. Qed.

  Lemma well_formed_change S m (θ' : store_typing) l old (cell : type) v :
    well_formed S m θ' → S !! l = Some (old, cell) → ⌈cell⌉V v θ' m →
    well_formed (<[l := (v, cell)]> S) m θ'.
  Proof.
    intros formed ? ? k τk (w & ? & ?)%formed. destruct (decide (l = k)) as [->|].
    - simplify_eq. rewrite lookup_insert. eauto.
    - rewrite lookup_insert_ne by done. eauto.
  Qed.

  Lemma unchanged_change S l old (cell : type) v :
    S !! l = Some (old, cell) → ¬ visible cell → unchanged S (<[l := (v, cell)]> S).
  Proof. intros ? ? k w τk ? ?. rewrite lookup_insert_ne; [done|]. intros ->. by simplify_eq. Qed.

  Lemma standing_change s m e1 S1 e2 S2 l old (cell : type) ev :
    on s S1 S2 !! l = Some (old, cell) → ¬ visible cell → justifies θ known ev cell = true →
    let changed S := <[l := (supplied s ev, cell)]> S in
    standing m e1 S1 e2 S2 → standing m e1 (on s (changed S1) S1) e2 (on s S2 (changed S2)).
  Proof using sound.
    intros ? ? justified changed (W & knowledge & states & ?).
    assert (W ⊑ with_stores W (θ1 W) (θ2 W)) by by apply with_stores_future.
    exists (with_stores W (θ1 W) (θ2 W)). split_and!; [by eapply knows_future| |mono].
    destruct (related_states_well_formed _ _ _ _ states).
    apply (justifies_related _ _ _ _ _ m knowledge), binary_implies_unary in justified as [? ?].
    destruct s; simpl in *; apply (related_states_hidden S1 S2);
      first [done|apply unchanged_refl|by eapply unchanged_change|by eapply well_formed_change].
  Qed.

  Lemma standing_round m e1 S1 e2 S2 Σ1 Σ2 :
    standing (1 + m) e1 S1 e2 S2 → ¬ value e1 ∨ ¬ value e2 → Σ ⊆ Σ1 → Σ' ⊆ Σ2 → Σ1 ≈ Σ2 →
    ∃ W, knows θ known W ∧ related_states S1 S2 m W ∧ some_clause τ Σ Σ' Σ1 Σ2 W m S1 S2 e1 e2.
  Proof.
    intros (W & ? & ? & related) ? ? ? ?. assert (related_states S1 S2 m W) by mono.
    exists W. split_and!; [done..|]. eapply binary_elim; [exact related|done|done|done|done|lia|done..].
  Qed.

  Lemma waiting_not_left Σ1 W m S1 S2 e1 e2 : waits e1 Σ1 S1 → ¬ C_L τ Σ Σ' Σ1 W m S1 S2 e1 e2.
  Proof. intros [|(? & ? & ? & ? & steps & ?)] (? & _ & answer); [done|]. by destruct (answer _ _ _ _ steps). Qed.

  Lemma waiting_not_right Σ2 W m S1 S2 e1 e2 : waits e2 Σ2 S2 → ¬ C_R τ Σ Σ' Σ2 W m S1 S2 e1 e2.
  Proof. intros [|(? & ? & ? & ? & steps & ?)] (? & _ & answer); [done|]. by destruct (answer _ _ _ _ steps). Qed.

  (** [C_Par] pairs an unseen step only with another. *)
  Lemma unseen_pair Σ1 Σ2 W m e1 S1 e1' S1' ω Σ1' e2 S2 e2' S2' ω' Σ2' :
    C_Par τ Σ Σ' Σ1 Σ2 W m S1 S2 e1 e2 → knows θ known W →
    ⟨e1, Σ1, S1⟩ ⟶ ⟨e1', S1', ω, Σ1'⟩ → ⟨e2, Σ2, S2⟩ ⟶ ⟨e2', S2', ω', Σ2'⟩ →
    ¬ observed ω ∨ ¬ observed ω' → (observed ω ↔ observed ω') ∧ standing m e1' S1' e2' S2'.
  Proof using sound.
    intros (_ & _ & _ & answer) ? step1 step2 ?.
    edestruct demand_in_step as (W' & ? & ? & ? & ?);
      [exact step1|exact step2|by apply answer|left; by apply Irrelevant_high|].
    split; [by eapply indistinguishable_observed|]. exists W'. eauto using knows_future.
  Qed.

  Theorem standing_reaches shown m e1' S1' e2' S2' rounds : ∀ n1 e1 S1 n2 e2 S2,
    n1 + n2 ≤ rounds →
    reaches Left shown e1' S1' n1 e1 S1 → reaches Right shown e2' S2' n2 e2 S2 →
    standing (rounds + m) e1 S1 e2 S2 → standing m e1' S1' e2' S2'.
  Proof using sound.
    induction rounds as [|rounds IH]; intros n1 e1 S1 n2 e2 S2 few left right stands.
    { destruct left, right; [done|lia..]. }
    assert (standing (rounds + m) e1 S1 e2 S2) as lower by (eapply standing_mono; [done|lia]).
    pose proof left as left_again. pose proof right as right_again.
    destruct left as [Σ1 ? ? waits1|n1 e1 S1 Σ1 ? ? ω ? ? ? step1 ? left|? ? ? ? ? ? ? ? ? ? left];
      [..|eapply IH; [|exact left|exact right|by eapply (standing_change Left)]; lia];
    (destruct right as [Σ2 ? ? waits2|n2 e2 S2 Σ2 ? ? ω' ? ? ? step2 ? right|? ? ? ? ? ? ? ? ? ? right];
      [..|eapply IH; [|exact left_again|exact right|by eapply (standing_change Right)]; lia]).
    { eapply standing_mono; [done|lia]. }
    all: destruct (standing_round _ _ _ _ _ Σ1 Σ2 stands) as (W & knowledge & _ & [par|[alone|alone]]);
      [by eauto using step_not_value|done|done|by etrans|..].
    all: try (by eapply waiting_not_left in alone); try (by eapply waiting_not_right in alone).
    all: try (destruct alone as (_ & _ & answer); edestruct answer as (_ & W' & ? & ? & ?); [eassumption|]).
    - destruct waits1 as [|(? & ? & ? & ? & step1 & ?)]; [by destruct par|].
      edestruct unseen_pair; [exact par|done|exact step1|exact step2|tauto..].
    - eapply IH; [|exact left_again|exact right|exists W'; eauto using knows_future]. lia.
    - destruct waits2 as [|(? & ? & ? & ? & step2 & ?)]; [by destruct par as (_ & ? & _)|].
      edestruct unseen_pair; [exact par|done|exact step1|exact step2|tauto..].
    - eapply IH; [|exact left|exact right_again|exists W'; eauto using knows_future]. lia.
    - eapply IH; [|exact left|exact right|eapply unseen_pair; eauto]. lia.
    - eapply IH; [|exact left|exact right_again|exists W'; eauto using knows_future]. lia.
    - eapply IH; [|exact left_again|exact right|exists W'; eauto using knows_future]. lia.
  Qed.
End unseen.
