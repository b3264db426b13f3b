(** Two released values of one text need not be related, since [β] may match their hidden cells
    otherwise. But in the strict reading the left one is related to itself. So give all the left
    run's hidden cells a fresh alias on each side, and match those: two copies of the left value are
    then related, and they stand for the two real values. *)
From Whr Require Export Lemmas.PlainRuns.Pairing Lemmas.Permutations.

Lemma some_bound (X : gset location) : ∃ n, ∀ l, l ∈ X → (l < n)%N.
Proof.
  induction X as [|k X _ [n below]] using set_ind_L; [exists 0%N; set_solver|].
  exists (n + k + 1)%N. intros l [->%elem_of_singleton|?%below]%elem_of_union; lia.
Qed.

Lemma fresh_aliases K (T : state) (target : location → location) :
  (0 < K)%N → ∃ g, Inj (=) (=) g ∧ ∀ k, real K (g k) = real K (target k) ∧ (K ≤ g k)%N ∧ T !! g k = None.
Proof.
  intros ?. destruct (some_bound (dom T)) as [n below].
  assert (∀ l, real K l < K)%N as small by (intros; apply N.mod_lt; lia).
  exists (λ k, real K (target k) + (1 + n + k) * K)%N. split.
  - intros k k' same. pose proof (small (target k)). pose proof (small (target k')). nia.
  - intros k. split_and!; [|nia|apply (not_elem_of_dom (D := gset N)); intros ?%below; nia].
    unfold real. by rewrite N.mod_add, N.mod_mod by lia.
Qed.

Section copies.
  Context `{Signature} {R : Reading} {𝒜 : Attacker}.
  Hypothesis strictly : is_strict = true.
  Implicit Types (B : pairing) (W : world) (θ : store_typing) (S T : state) (τ : type).

  Lemma copies_related (g1 g2 : location → location) τ v θ W m :
    Inj (=) (=) g1 → Inj (=) (=) g2 → ⌈τ⌉V v θ m →
    (∀ l τ', θ !! l = Some τ' → θ1 W !! g1 l = Some τ' ∧ θ2 W !! g2 l = Some τ' ∧ β W (g1 l) (g2 l)) →
    ⟦τ⟧V (rename g1 v) (rename g2 v) W m.
  Proof using strictly.
    intros ? ? related%self_related each; [|by left].
    assert (∀ g : location → location, Inj (=) (=) g →
      ∃ π : permutation, rename g v = rename π v ∧ ∀ l τ', θ !! l = Some τ' → π l = g l) as extends.
    { intros g ?. destruct (permutation_extends g (locations v ∪ dom θ)) as [π agrees]; [by intros ? ? _ _ ?%(inj g)|].
      exists π. split; [apply rename_agree; symmetry|]; intros; apply agrees, elem_of_union; [by left|right].
      by eapply elem_of_dom_2. }
    destruct (extends g1 _) as (π1 & -> & is1), (extends g2 _) as (π2 & -> & is2).
    eapply binary_value_mono; [by apply binary_value_permute| |done]. apply permute_world_below; simpl.
    - intros l τ' found. rewrite (is1 _ _ found). by apply each.
    - intros l τ' found. rewrite (is2 _ _ found). by apply each.
    - intros l ? [<- [τ' found]]. rewrite (is1 _ _ found), (is2 _ _ found). by eapply each.
  Qed.

  Variable K : N.
  Notation real := (real K).

  (** One shadow takes a copy of [θ0]. A cell goes where [kept] says, or else to a fresh alias of its [target]. *)
  Lemma copy_cells cells T S θ T0 θ0 m (kept : location → option location) (target : location → location) :
    shadow K cells T S → well_formed T m θ → well_formed T0 m θ0 →
    (∀ k k' l, kept k = Some l → kept k' = Some l → k = k') →
    (∀ k l, kept k = Some l → ∃ τ, θ0 !! k = Some τ ∧ θ !! l = Some τ) →
    (∀ k τ, kept k = None → θ0 !! k = Some τ → ¬ visible τ ∧ fits K cells (target k) τ) →
    ∃ g T' θ', Inj (=) (=) g ∧ T ⊆ T' ∧ θ ⊆ θ' ∧ shadow K cells T' S ∧ well_formed T' m θ' ∧
      (∀ k τ, θ0 !! k = Some τ → θ' !! g k = Some τ) ∧
      ∀ k, match kept k with Some l => g k = l | None => T !! g k = None ∧ real (g k) = real (target k) end.
  Proof using strictly.
    intros shadowed formed formed0 one_to_one old new. pose proof shadowed as [bounded reals aliases].
    destruct (fresh_aliases K T target) as (alias & ? & fresh); [apply bounded|].
    set (g k := default (alias k) (kept k)).
    assert (∀ k l, kept k = Some l → is_Some (T !! l)) as present.
    { intros k l (τ & _ & (? & ? & _)%formed)%old. eauto. }
    assert (Inj (=) (=) g).
    { intros k k'. unfold g. destruct (fresh k) as (_ & _ & ?), (fresh k') as (_ & _ & ?).
      destruct (kept k) eqn:is, (kept k') eqn:is'; simpl; intros same; subst;
        [by eapply one_to_one| | |by apply (inj alias)].
      - destruct (present _ _ is). congruence.
      - destruct (present _ _ is'). congruence. }
    set (copy := kmap g (prod_map (rename g) id <$> part θ0 T0) : state). set (θ' := θ ∪ kmap g θ0).
    assert (∀ k τ, θ0 !! k = Some τ → θ !! g k = Some τ ∨ kept k = None ∧ g k = alias k ∧ θ !! g k = None) as places.
    { intros k τ ?. unfold g. destruct (kept k) eqn:is; simpl; [apply old in is; naive_solver|right].
      destruct (fresh k) as (_ & _ & ?), (θ !! alias k) eqn:found; [apply formed in found; naive_solver|done]. }
    assert (∀ k τ, θ0 !! k = Some τ → θ' !! g k = Some τ) as copied.
    { intros k τ found. apply lookup_union_Some_raw. rewrite lookup_kmap by done. apply places in found as ?. tauto. }
    assert (θ ⊆ θ') by apply map_union_subseteq_l.
    exists g, (T ∪ copy), θ'. split_and!; [done|apply map_union_subseteq_l|done| | |done|].
    - split; [done| |].
      + intros l v τ (? & ? & w & ? & ?)%reals. split_and!; [done..|]. exists w. by erewrite lookup_union_Some_l.
      + intros l w τ [|[absent found]]%lookup_union_Some_raw; [by eauto|right].
        apply lookup_kmap_Some in found as (k & -> & ([v τ'] & [= _ ->] & found)%lookup_fmap_Some); [|done].
        eapply part_well_formed in found as [found _]; [|done].
        destruct (places _ _ found) as [(? & ? & _)%formed|(? & -> & _)]; [congruence|].
        destruct (fresh k) as (same & ? & _). unfold fits. rewrite same. split; [done|by apply new].
    - intros l τ [(w & ? & ?)%formed|[absent found]]%lookup_union_Some_raw.
      { exists w. split; [by apply lookup_union_Some_l|mono]. }
      apply lookup_kmap_Some in found as (k & -> & found); [|done]. destruct (formed0 _ _ found) as (v & ? & ?).
      exists (rename g v). split.
      + destruct (places _ _ found) as [|(_ & is & _)]; [congruence|].
        rewrite lookup_union_r by (rewrite is; apply fresh).
        unfold copy. rewrite lookup_kmap, lookup_fmap by done. by rewrite (proj2 (lookup_part θ0 T0 k (v, τ))) by eauto.
      + eapply (binary_left _ _ _ (identity_world θ')), (copies_related g g); [done..|].
        intros l τl typed%copied. simpl. rewrite typed. eauto.
    - intros k. unfold g. destruct (kept k), (fresh k) as (? & _ & ?); done.
  Qed.

  Variables (cells1 cells2 : store_typing) (B : pairing) (S1 S2 : state) (m : nat).

  (** The two cells that the release has written, and their type. *)
  Variables (l1 l2 : location) (τ0 : type).

  Definition releasing W T1 T2 : Prop :=
    shadows K cells1 cells2 B W T1 T2 S1 S2 ∧ related_states_but l1 l2 τ0 T1 T2 m W.

  (** In a later challenge, two related values stand for what [w1] and [w2] stand for. *)
  Definition replaceable τ W w1 w2 : Prop :=
    ∃ W' T1 T2 u1 u2, W ⊑ W' ∧ releasing W' T1 T2 ∧ ⟦τ⟧V u1 u2 W' m ∧
      rename real u1 = rename real w1 ∧ rename real u2 = rename real w2.

  Lemma matched_cells W T1 T2 k1 k2 :
    related_states_but l1 l2 τ0 T1 T2 m W → β W k1 k2 → ∃ τ, θ1 W !! k1 = Some τ ∧ θ2 W !! k2 = Some τ.
  Proof.
    intros (written & ? & ? & others & _) matched. destruct (decide (k1 = l1)) as [->|].
    - assert (k2 = l2) as -> by by apply (β_bijective W _ _ _ _ matched written). eauto.
    - destruct (others _ _ matched) as (τ & _ & _ & ? & ? & _); eauto.
  Qed.

  (** [target] says which cell of the right run each location of [w] is to stand for. *)
  Lemma replace_by_copies W T1 T2 τ w (target : location → location) :
    releasing W T1 T2 → ⌈τ⌉V w (θ1 W) m →
    (∀ k k', k ∈ locations w → B !! k = Some k' → real (target k) = real k') →
    (∀ k τ', k ∈ locations w → θ1 W !! k = Some τ' → ¬ visible τ' → fits K cells2 (target k) τ') →
    replaceable τ W w (rename target w).
  Proof using strictly.
    intros [[shadow1 shadow2 pairs] states] unary on_visible on_hidden.
    pose proof states as (written & ? & ? & others & formed1 & formed2).
    assert (∀ k k', B !! k = Some k' → β W k k') as in_β by apply pairs.
    assert (∀ k τ', B !! k = None → θ1 W !! k = Some τ' → ¬ visible τ') as hidden.
    { intros k τ' ? (? & found & _)%formed1 sees.
      destruct (visible_in_shadow _ _ _ _ _ _ _ shadow1 found sees) as [_ [? ?]%(paired_left _ _ _ _ pairs)].
      congruence. }
    destruct (copy_cells cells1 T1 S1 (θ1 W) T1 (θ1 W) m (λ k, const k <$> B !! k) id)
      as (g1 & T1' & θ1' & ? & ? & ? & ? & formed1' & copied1 & place1); [done..| | | |].
    { intros k k' l. destruct (B !! k), (B !! k'); naive_solver. }
    { intros k l (k' & matched%in_β & ->)%fmap_Some. destruct (matched_cells _ _ _ _ _ states matched) as (? & ? & _).
      eauto. }
    { intros k τ' ?%fmap_None found. split; [by eapply hidden|]. destruct (formed1 _ _ found) as (? & ? & _).
      by eapply shadow_cell. }
    (* The copy of a cell that [w] does not mention stands for the spare location. *)
    destruct (copy_cells cells2 T2 S2 (θ2 W) T1 (θ1 W) m (B !!.)
      (λ k, if decide (k ∈ locations w) then target k else K - 1)%N)
      as (g2 & T2' & θ2' & ? & ? & ? & ? & formed2' & copied2 & place2); [done..| | | |].
    { intros k k' l first%in_β second%in_β. by apply (β_bijective W _ _ _ _ first second). }
    { intros k l ?%in_β. by eapply matched_cells. }
    { intros k τ' ? ?. split; [by eapply hidden|]. case_decide; [by eauto|].
      destruct (shadow_bounds _ _ _ _ shadow2) as [? below]. intros ?. rewrite real_below by lia. intros ?%below. lia. }
    set (copies k1 k2 := ∃ k τ', B !! k = None ∧ θ1 W !! k = Some τ' ∧ k1 = g1 k ∧ k2 = g2 k).
    assert (∀ k1 k2 j1 j2, β W k1 k2 → copies j1 j2 → k1 ≠ j1 ∧ k2 ≠ j2) as distinct.
    { intros k1 k2 ? ? (? & (? & ? & _)%formed1 & (? & ? & _)%formed2)%(matched_cells _ _ _ _ _ states).
      intros (k & _ & unpaired & _ & -> & ->).
      specialize (place1 k). specialize (place2 k). rewrite unpaired in place1, place2.
      destruct place1, place2. split; congruence. }
    unshelve epose (W' := World θ1' θ2' (λ k1 k2, β W k1 k2 ∨ copies k1 k2) _).
    { intros k1 k2 j1 j2 [first|first] [second|second].
      - by apply (β_bijective W).
      - by destruct (distinct _ _ _ _ first second).
      - destruct (distinct _ _ _ _ second first). split; congruence.
      - destruct first as (k & _ & _ & _ & -> & ->), second as (j & _ & _ & _ & -> & ->).
        by rewrite (inj_iff g1), (inj_iff g2). }
    assert (W ⊑ W') by (split_and!; simpl; auto).
    exists W', T1', T2', (rename g1 w), (rename g2 w). split_and!; [done|split|..].
    - split; [done..|by eapply paired_later].
    - split_and!; [by left|by eapply lookup_weaken; [|eassumption]..| |done|done].
      intros k1 k2 [matched|(k & τ' & unpaired & found & -> & ->)] ?.
      + destruct (others _ _ matched) as (τ' & v1 & v2 & ? & ? & ? & ? & ?); [done|]. exists τ', v1, v2.
        split_and!; [by eapply lookup_weaken; [|eassumption]..|mono].
      + destruct (formed1' _ _ (copied1 _ _ found)) as (v1 & ? & ?), (formed2' _ _ (copied2 _ _ found)) as (v2 & ? & ?).
        exists τ', v1, v2. split_and!; [by apply copied1|by apply copied2|done|done|]. apply hidden_values; eauto.
    - eapply copies_related; [done..|]. intros k τ' found. split_and!; [by apply copied1|by apply copied2|].
      specialize (place1 k). specialize (place2 k).
      destruct (B !! k) eqn:?; simpl in place1; [left; rewrite place1, place2; auto|right; by exists k, τ'].
    - rewrite !rename_rename. apply rename_agree. intros k _. specialize (place1 k). simpl.
      destruct (B !! k); simpl in place1; [by rewrite place1|apply place1].
    - rewrite !rename_rename. apply rename_agree. intros k mentioned. specialize (place2 k). simpl.
      rewrite decide_True in place2 by done. destruct (B !! k) eqn:?; [rewrite place2; symmetry; auto|apply place2].
  Qed.

  (** The pairing before the release. *)
  Variable B0 : pairing.
  Hypothesis earlier : B0 ⊆ B.

  Lemma replace_reference W T1 T2 τ k1 k2 :
    releasing W T1 T2 → θ1 W !! k1 = Some τ → θ2 W !! k2 = Some τ → same_reference B0 τ (real k1) (real k2) →
    replaceable (TRef τ ^ ⊥) W (Loc k1) (Loc k2).
  Proof using strictly earlier.
    intros now typed1 typed2 same. pose proof now as [[shadow1 shadow2 pairs] (_ & _ & _ & _ & formed1 & formed2)].
    destruct (formed1 _ _ typed1) as (? & ? & _), (formed2 _ _ typed2) as (? & ? & _).
    apply (replace_by_copies W T1 T2 _ (Loc k1) (const k2)); [done|apply figure_9_ref; eauto|..].
    - simpl. intros ? k' ->%elem_of_singleton partner.
      destruct (paired_β _ _ _ _ pairs _ _ partner)
        as (_ & (is & ? & ? & ? & _ & sees)%(visible_in_real _ _ _ _ _ shadow1) & _).
      simplify_eq. apply same in sees. rewrite is in sees. apply (lookup_weaken _ B) in sees; [|done].
      simplify_eq. by rewrite real_real.
    - simpl. intros ? τ' ->%elem_of_singleton ? _. simplify_eq. by eapply (shadow_cell _ _ T2).
  Qed.

  Lemma replace_text W T1 T2 τ w1 w2 :
    releasing W T1 T2 → ⌈τ⌉V w1 (θ1 W) m → same_text cells1 cells2 B0 (rename real w1) (rename real w2) →
    replaceable τ W w1 w2.
  Proof using strictly earlier.
    intros now ? (ρ & same & _ & each). pose proof now as [[shadow1 shadow2 pairs] (_ & _ & _ & _ & formed1 & _)].
    assert (∀ k, k ∈ locations w1 → real k ∈ locations (rename real w1)) as mentioned.
    { intros. apply elem_of_locations_rename. eauto. }
    assert (∀ k k', B !! k = Some k' → real k = k ∧ ∃ τ', cells1 !! k = Some τ' ∧ visible τ') as seen.
    { intros k k' (_ & (? & _ & τ' & _ & ?)%(visible_in_real _ _ _ _ _ shadow1) & _)%(paired_β _ _ _ _ pairs). eauto. }
    unfold replaceable. rewrite <-(rename_real_twice K w2), <-same, (rename_rename ρ).
    apply (replace_by_copies W T1 T2); [done..| |]; simpl.
    - intros k k' which%mentioned%each partner. destruct (seen _ _ partner) as (is & ? & ? & ?). rewrite is in *.
      destruct which as [?%(lookup_weaken _ B)|(? & ? & ? & _)]; [congruence|done|congruence].
    - intros k τ' which%mentioned%each (? & found & _)%formed1 ?.
      destruct (shadow_cell _ _ _ _ _ _ _ shadow1 found) as [fit _].
      destruct which as [(_ & ? & ->%fit & ?)%(lookup_weaken _ B)%seen|(? & _ & ->%fit & there)]; [done..|].
      intros ?. rewrite (bounded_real _ _ _ _ (shadow_bounds _ _ _ _ shadow2) there). congruence.
  Qed.

  Lemma replace_release τ W T1 T2 w1 w2 :
    releasing W T1 T2 → ⌈τ⌉V w1 (θ1 W) m → ⌈τ⌉V w2 (θ2 W) m →
    alike (same_reference B0) (same_text cells1 cells2 B0) τ (rename real w1) (rename real w2) →
    replaceable τ W w1 w2.
  Proof using strictly earlier.
    revert W T1 T2 w1 w2. induction τ using type_induction with (P := λ A, ∀ W T1 T2 w1 w2,
      releasing W T1 T2 → ⌈A⌉S w1 (θ1 W) m → ⌈A⌉S w2 (θ2 W) m →
      alike (same_reference B0) (same_text cells1 cells2 B0) (A ^ ⊥) (rename real w1) (rename real w2) →
      replaceable (A ^ ⊥) W w1 w2); intros W T1 T2 w1 w2 now.
    - intros ->%figure_9_unit ->%figure_9_unit _. exists W, T1, T2, Unit, Unit. auto using related_units.
    - intros [n ->]%figure_9_nat [? ->]%figure_9_nat same. destruct (same visible_bottom).
      exists W, T1, T2, (Nat n), (Nat n). auto using related_numbers.
    - intros [(a1 & -> & ?)|(a1 & -> & ?)]%figure_9_sum [(a2 & -> & ?)|(a2 & -> & ?)]%figure_9_sum same;
        specialize (same visible_bottom); try done.
      + destruct (IHτ1 W T1 T2 a1 a2) as (W' & T1' & T2' & u1 & u2 & ? & ? & ? & ? & ?); [done..|].
        exists W', T1', T2', (Inl u1), (Inl u2). rewrite public_values, figure_8_sum.
        split_and!; simpl; eauto 6 with f_equal.
      + destruct (IHτ2 W T1 T2 a1 a2) as (W' & T1' & T2' & u1 & u2 & ? & ? & ? & ? & ?); [done..|].
        exists W', T1', T2', (Inr u1), (Inr u2). rewrite public_values, figure_8_sum.
        split_and!; simpl; eauto 6 with f_equal.
    - intros (a1 & b1 & -> & ? & ?)%figure_9_product (a2 & b2 & -> & ? & ?)%figure_9_product same.
      destruct (same visible_bottom).
      destruct (IHτ1 W T1 T2 a1 a2) as (W' & T1' & T2' & u1 & u2 & ? & ? & ? & ? & ?); [done..|].
      destruct (IHτ2 W' T1' T2' b1 b2) as (W'' & T1'' & T2'' & v1 & v2 & ? & ? & ? & ? & ?); [done|mono|mono|done|].
      exists W'', T1'', T2'', (Pair u1 v1), (Pair u2 v2). split_and!; [later|done| |simpl; congruence..].
      apply public_values, figure_8_product. exists u1, v1, u2, v2. split_and!; [done..|mono|done].
    - intros (k1 & -> & ?)%figure_9_ref (k2 & -> & ?)%figure_9_ref same.
      by eapply replace_reference, same, visible_bottom.
    - intros ? _ same. by eapply replace_text, same, visible_bottom.
    - intros ? ? same. destruct (decide (visible p)) as [sees|].
      + destruct (IHτ W T1 T2 w1 w2) as (W' & T1' & T2' & u1 & u2 & ? & ? & ?%public_values & ?);
          [done..|intros _; exact (same sees)|].
        exists W', T1', T2', u1, u2. auto using annotated_values.
      + exists W, T1, T2, w1, w2. split_and!; [done..|by apply hidden_values|done|done].
  Qed.
End copies.
