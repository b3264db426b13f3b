(** Redexes that the game does not look into, since they are known to be in Figure 5 or Figure 9:
    a well-typed part, or the body of an unknown function. *)
From Whr Require Export Moves.Calls.

Section opaque.
  Context `{Signature} {R : Reading} {sound : Sound R} {D : Declared}.
  Implicit Types (A : attackers) (Φ : list claim) (P : position) (τ : type).

  Lemma alone_run s τ pc A Φ P n :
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

  Lemma together_run τ Σ A Φ P n :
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

  (** Inside a [when] it counts as under way, for [alone_resume] to go on with. *)
  Lemma alone_start s τ pc A Φ P n :
    is_in_a_when s P = true → goal A Φ (Term s τ pc (redex_at s P)) n →
    (∀ e, goal A (Term s τ pc e :: Φ) (At (after s (SRunning e) P)) n) →
    goal A Φ (At P) n.
  Proof.
    intros ?%in_a_when_not_value confined next. apply goal_intro. intros 𝒜 W m ? ?. use confined W m.
    specialize (next (redex_at s P)). use next W m. rewrite At_after in next.
    apply (unchosen_suffices s s); [|done]. by rewrite (proj1 (located_redex s P)).
  Qed.

  Lemma together_start τ Σ A Φ P n :
    is_binary P && (is_in_a_when OnLeft P || is_in_a_when OnRight P) = true →
    goal A Φ (Terms τ Σ (redex_at OnLeft P) (redex_at OnRight P)) n →
    (∀ e1 e2, goal A (Terms τ Σ e1 e2 :: Φ) (At (after_both (SRunning e1) (SRunning e2) P)) n) →
    goal A Φ (At P) n.
  Proof.
    intros [? in_a_when]%andb_prop related next. apply goal_intro. intros 𝒜 W m ? ?. use related W m.
    specialize (next (redex_at OnLeft P) (redex_at OnRight P)). use next W m.
    rewrite At_after_both in next by done. cbn [denote] in next.
    rewrite <-(proj1 (located_redex OnLeft P)), <-(proj1 (located_redex OnRight P)) in next.
    apply orb_prop in in_a_when as [?%in_a_when_not_value|?%in_a_when_not_value];
      (eapply (unchosen_suffices OnLeft); [by destruct P|done]).
  Qed.
End opaque.
