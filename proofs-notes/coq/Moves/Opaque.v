(** Redexes that the game does not look into, since they are known to be in Figure 5 or Figure 9:
    a well-typed part, or a call of an unknown function. *)
From Whr Require Export Moves.Calls.

Section opaque.
  Context `{Signature} {R : Reading} {sound : Sound R} {D : Declared}.
  Implicit Types (A : attackers) (Φ : list claim) (P : position) (τ : type).

  Theorem alone_run s τ pc A Φ P n :
    is_quiet A s P pc && is_unchosen P = true → goal A Φ (Term s τ pc (redex_at s P)) n →
    any_value s (shape_of τ) Φ (λ r Φ, goal A Φ (At (after s r P)) n) →
    goal A Φ (At P) n.
  Proof using sound.
    intros [? ?]%andb_prop confined each. apply goal_intro. intros 𝒜 W m ? ?. use confined W m.
    eapply (confined_turns A s P _ _ τ pc); [done..|apply located_redex|exact confined|].
    intros W' m' r ? ? result.
    eapply (any_value_elim _ _ _ _ _ n) in result as (t & Φ' & -> & ? & next); [|exact each|stands].
    use next W' m'. by rewrite At_after in next.
  Qed.

  Theorem together_run τ Σ A Φ P n :
    run_alike A Σ P && is_unchosen P = true → goal A Φ (Terms τ Σ (redex_at OnLeft P) (redex_at OnRight P)) n →
    any_related τ Φ (λ r1 r2 Φ, goal A Φ (At (after_both r1 r2 P)) n) →
    goal A Φ (At P) n.
  Proof using sound.
    intros [alike ?]%andb_prop related each. pose proof (run_alike_binary _ _ _ alike).
    apply goal_intro. intros 𝒜 W m ? ?. use related W m.
    eapply (related_turns _ _ _ _ τ Σ);
      [done|done|apply located_redex..|intros; by apply (run_alike_spec A)|exact related|].
    intros W' m' r1 r2 ? ? results.
    eapply (any_related_elim _ _ _ _ _ n) in results as (t1 & t2 & Φ' & -> & -> & ? & next); [|exact each|stands].
    use next W' m'. by rewrite At_after_both in next.
  Qed.

  Definition is_in_a_when s P : bool :=
    existsb (λ F, match F with FWhenOpen _ _ | FWhenClosed _ _ => true | _ => false end)
      (frames (focus_at s P)).

  Lemma in_a_when_not_value s P : is_in_a_when s P = true → ¬ value (denote (term_at s P)).
  Proof.
    rewrite (proj1 (located_redex s P)). unfold is_in_a_when, context_at.
    induction (frames (focus_at s P)) as [|F K IH]; [done|]. simpl.
    intros [here|?%IH]%orb_prop; [|by apply plug_not_value].
    destruct F; try done; inversion 1.
  Qed.

  (** Inside a [when] the attacker may interrupt it. So it takes one more step, or has ended. *)
  Theorem alone_resume s τ pc A Φ P n :
    is_quiet A s P pc && is_in_a_when s P = true → goal A Φ (Term s τ pc (redex_at s P)) n →
    (∀ e, goal A (Term s τ pc e :: Φ) (At (after s (SRunning e) P)) (pred n)) →
    any_value s (shape_of τ) Φ (λ r Φ, goal A Φ (At (after s r P)) n) →
    goal A Φ (At P) n.
  Proof using sound.
    intros [quietly ?%in_a_when_not_value]%andb_prop body next each.
    destruct (decide (value (redex_at s P))).
    - apply goal_intro. intros 𝒜 W m ? ?. use body W m.
      apply figure_9_expression in body as [[? _]|result]; [done|].
      eapply (any_value_elim _ _ _ _ _ n) in result as (t & Φ' & same & ? & last); [|exact each|stands].
      use last W m.
      apply (unchosen_suffices s s); [|done]. rewrite At_after in last.
      by rewrite (proj1 (located_redex s P)), same.
    - eapply (goal_turn s); [done|by eapply quiet_plays|done|]. intros 𝒜 Σ S W m ? ? _ ?. use body W (1 + m).
      apply figure_9_expression in body as [[_ steps]|?%unary_is_value]; [|done].
      destruct (steps S (store s W) m Σ) as [?%repair_made onward]; [done|lia|done|]. split; [done|].
      intros e' S' ω Σ' (? & θ & grown & ? & ?)%onward. split; [by eapply quiet_confined|]. exists θ.
      split_and!; [done..|].
      apply with_store_future in grown.
      assert (true_in (with_store s θ W) m (Term s τ pc e')) by (simpl; by rewrite store_with_store).
      specialize (next e'). use next (with_store s θ W) m. by rewrite At_after in next.
  Qed.

  (** Two of them go one round further, or have ended. *)
  Theorem together_resume τ Σ A Φ P n :
    run_alike A Σ P && (is_in_a_when OnLeft P || is_in_a_when OnRight P) = true →
    goal A Φ (Terms τ Σ (redex_at OnLeft P) (redex_at OnRight P)) n →
    (∀ e1 e2, goal A (Terms τ Σ e1 e2 :: Φ) (At (after_both (SRunning e1) (SRunning e2) P)) (pred n)) →
    any_related τ Φ (λ r1 r2 Φ, goal A Φ (At (after_both r1 r2 P)) n) →
    goal A Φ (At P) n.
  Proof using sound.
    intros [alike in_a_when]%andb_prop bodies next each.
    pose proof (run_alike_binary _ _ _ alike). apply goal_intro. intros 𝒜 W m ? ?. use bodies W m.
    pose proof (proj1 (located_redex OnLeft P)) as term1. pose proof (proj1 (located_redex OnRight P)) as term2.
    apply figure_5 in bodies as [[_ steps]|results].
    - apply round_intro; [done|]. intros Σ1 Σ2 S1 S2 W' m' ? ? chosen ?.
      destruct (run_alike_spec A Σ P Σ1 Σ2) as (? & ? & ?), (chosen_evaluates _ _ _ chosen); try done.
      eapply some_clause_fill; [by apply steps|done..|]. intros e1 e2 W'' ? ?.
      assert (true_in W'' m' (Terms τ Σ e1 e2)) by done.
      specialize (next e1 e2). use next W'' m'. by rewrite At_after_both in next.
    - eapply (any_related_elim _ _ _ _ _ n) in results as (t1 & t2 & Φ' & is1 & is2 & ? & last);
        [|exact each|stands].
      use last W m. rewrite At_after_both, <-is1, <-is2, <-term1, <-term2 in last by done.
      apply orb_prop in in_a_when as [?%in_a_when_not_value|?%in_a_when_not_value];
        (eapply (unchosen_suffices OnLeft); [by destruct P|done]).
  Qed.
End opaque.
