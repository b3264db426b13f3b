(** The theorem. Two runs start as their own shadows, with a bound above all that they mention. *)
From Whr Require Export Lemmas.PlainRuns.Rounds Lemmas.PlainRuns.Starts.

Lemma state_locations (S : state) : ∃ X : gset location, ∀ l v τ, S !! l = Some (v, τ) → locations v ⊆ X.
Proof.
  induction S as [|l [v τ] S _ [X each]] using map_ind; [exists ∅; by intros ? ? ? ?%lookup_empty_Some|].
  exists (locations v ∪ X). intros k w τ' [[_ [= <- _]]|[_ ?%each]]%lookup_insert_Some; set_solver.
Qed.

Section whole.
  Context `{Signature} {R : Reading} {sound : Sound R} {𝒜 : Attacker}.
  Implicit Types (θ : store_typing) (S : state) (τ : type) (Σ : lockset).

  Lemma own_shadow Σ e S steps last L :
    plain_run Σ e S steps last L → ∃ n, ∀ K, (n < K)%N → rename (real K) e = e ∧ shadow K (state_typing L) S S.
  Proof.
    intros grows%run_keeps_cells. destruct (state_locations S) as [X mentioned].
    destruct (some_bound (locations e ∪ X ∪ dom (state_typing L))) as [n below]. exists n. intros K ?.
    assert (∀ v, locations v ⊆ locations e ∪ X → rename (real K) v = v) as unmoved.
    { intros v among. apply rename_unmoved. intros l ?%among. apply real_below.
      enough (l < n)%N by lia. by apply below, elem_of_union_l. }
    split; [apply unmoved, union_subseteq_l|]. split; [split; [lia|]| |by eauto].
    - intros l τ ?. enough (l < n)%N by lia. apply below, elem_of_union_r. by eapply elem_of_dom_2.
    - intros l v τ found. assert (rename (real K) v = v) by by eapply unmoved, union_subseteq_r', mentioned.
      split_and!; [|done|by exists v]. eapply lookup_weaken, grows. apply lookup_state_typing. eauto.
  Qed.

  Lemma lookup_first_pairing S l k : first_pairing (state_typing S) !! l = Some k ↔ k = l ∧ visible_cell S l.
  Proof.
    unfold first_pairing, state_typing, visible_cell. rewrite map_lookup_imap, lookup_fmap.
    destruct (S !! l) as [[v τ]|]; simpl; [case_decide|]; naive_solver.
  Qed.

  Lemma first_paired S1 S2 :
    state_typing S2 = state_typing S1 →
    paired (first_pairing (state_typing S1)) (identity_world (state_typing S1)) S1 S2.
  Proof.
    intros same. split.
    - intros l k found. pose proof found as also. rewrite <-same in also.
      apply lookup_first_pairing in found as [-> left], also as [_ ?]. split_and!; [|done..]. split; [done|].
      destruct left as (v & τ & ? & _). exists τ. apply lookup_state_typing. eauto.
    - intros l ?. exists l. by apply lookup_first_pairing.
    - intros l ?. exists l. rewrite <-same. by apply lookup_first_pairing.
  Qed.

  Theorem related_views_agree Γ Σ θ pc e τ γ1 γ2 S1 S2 Σ1 Σ2 steps1 steps2 e1 e2 S1' S2' :
    is_strict = true ∨ Forall releases_data steps1 ∧ Forall releases_data steps2 →
    secure_against R 𝒜 Γ Σ θ pc e τ → state_typing S1 = θ → state_typing S2 = θ →
    (∀ m, related_substitutions Γ γ1 γ2 (identity_world θ) m) → (∀ m, related_states S1 S2 m (identity_world θ)) →
    Σ ⊆ Σ1 → Σ ⊆ Σ2 → Σ1 ≈ Σ2 →
    plain_run Σ1 (close γ1 e) S1 steps1 e1 S1' → plain_run Σ2 (close γ2 e) S2 steps2 e2 S2' →
    views_agree (state_typing S1') (state_typing S2') τ (first_pairing θ) (view steps1 e1) (view steps2 e2).
  Proof using sound.
    intros ? [_ holds] <- same inputs states ? ? ? run1 run2.
    destruct (own_shadow _ _ _ _ _ _ run1) as [n1 own1], (own_shadow _ _ _ _ _ _ run2) as [n2 own2].
    set (K := (n1 + n2 + 1)%N). destruct (own1 K) as [is1 ?], (own2 K) as [is2 ?]; [lia..|].
    set (m := length steps1 + length steps2 + 2).
    destruct (holds m _ _ _ (reflexivity _) (inputs m)) as (related & unary1 & unary2).
    destruct (related_states_well_formed _ _ _ _ (states (m - 1))) as [formed1 formed2].
    eapply (shadows_agree K τ pc Σ Σ1 Σ2) with (m := m) (6 := related); rewrite ?is1, ?is2;
      [done|lia|done|split; [done..|by apply first_paired]|done|eexists; (split; [|eassumption]); mono..|done|done].
  Qed.

  Theorem declared_views_agree Γ Σ θ pc e τ γ1 γ2 S1 S2 Σ1 Σ2 steps1 steps2 e1 e2 S1' S2' :
    is_strict = true ∨ Forall releases_data steps1 ∧ Forall releases_data steps2 →
    secure R Γ Σ θ pc e τ → attacker_actor ∈ actors → declared_starts (secure R) Γ θ γ1 S1 γ2 S2 →
    Σ ⊆ Σ1 → Σ ⊆ Σ2 → Σ1 ≈ Σ2 →
    plain_run Σ1 (close γ1 e) S1 steps1 e1 S1' → plain_run Σ2 (close γ2 e) S2 steps2 e2 S2' →
    views_agree (state_typing S1') (state_typing S2') τ (first_pairing θ) (view steps1 e1) (view steps2 e2).
  Proof using sound.
    intros covered holds acts (? & ? & ? & ?)%declared_starts_related; [|done].
    by eapply related_views_agree; [exact covered|exact (holds _ acts)|..].
  Qed.
End whole.
