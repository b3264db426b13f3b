(** The shadow of one run. Figure 5 is played on shadows, whose states hold the real cells and any
    number of aliases of hidden ones. The real run stays below a bound [K], and the aliases of [l]
    are [l + K], [l + 2K] and so on. A challenge may choose its states anew, so before each step
    every alias is given what its real cell holds. *)
From Whr Require Export Lemmas.PlainRuns.Mirror.

Definition real (K : N) (l : location) : location := (l `mod` K)%N.

Lemma real_below K l : (l < K)%N → real K l = l.
Proof. apply N.mod_small. Qed.

Lemma real_real K l : real K (real K l) = real K l.
Proof. unfold real. destruct (decide (K = 0%N)) as [->|]; [by destruct l|by apply N.mod_mod]. Qed.

Lemma rename_real_twice K e : rename (real K) (rename (real K) e) = rename (real K) e.
Proof. rewrite rename_rename. apply rename_agree. intros. apply real_real. Qed.

(** The cells that a run will ever have are below [K], with one location to spare. *)
Definition bounds (K : N) (cells : store_typing) : Prop :=
  (0 < K)%N ∧ ∀ l τ, cells !! l = Some τ → (l + 1 < K)%N.

Lemma bounded_real K cells l τ : bounds K cells → cells !! l = Some τ → real K l = l.
Proof. intros [_ below] ?%below. apply real_below. lia. Qed.

Lemma lookup_state_typing (S : state) l τ : state_typing S !! l = Some τ ↔ ∃ v, S !! l = Some (v, τ).
Proof.
  unfold state_typing. rewrite lookup_fmap_Some. split; [intros ([v ?] & <- & ?)|intros [v ?]; exists (v, τ)]; eauto.
Qed.

Lemma run_keeps_cells Σ e S steps e' S' : plain_run Σ e S steps e' S' → state_typing S ⊆ state_typing S'.
Proof.
  induction 1 as [|? S ? ? ω ? ? ? ? change%step_state _ IH]; [done|]. etrans; [|exact IH].
  destruct ω as [|l τ v| | | |]; try by subst. destruct change as (-> & _ & before).
  apply map_subseteq_spec. intros k τ' [w ?]%lookup_state_typing. apply lookup_state_typing.
  destruct (decide (l = k)) as [<-|]; [rewrite lookup_insert|rewrite lookup_insert_ne]; naive_solver.
Qed.

Section shadow.
  Context `{Signature} {R : Reading} {sound : Sound R} {𝒜 : Attacker}.
  Implicit Types (θ : store_typing) (S T : state) (τ : type).
  Variables (K : N) (cells : store_typing).
  Notation real := (real K).

  Definition visible_cell S l : Prop := ∃ v τ, S !! l = Some (v, τ) ∧ visible τ.

  Lemma visible_cell_step e Σ S e' S' ω Σ' k :
    ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
    visible_cell S' k ↔ visible_cell S k ∨ observed ω ∧ ∃ τ v, ω = Write k τ v.
  Proof.
    intros change%step_state. destruct ω as [|l τ v| | | |]; try (subst; naive_solver).
    destruct change as (-> & _ & before). unfold visible_cell, observed. simpl.
    destruct (decide (l = k)) as [<-|]; [rewrite lookup_insert|rewrite lookup_insert_ne by done]; naive_solver.
  Qed.

  (** If the run ever has the cell that [l] stands for, it has it at the type [τ]. *)
  Definition fits l τ : Prop := ∀ τ', cells !! real l = Some τ' → τ' = τ.

  (** [T] is a shadow of the real state [S]. What its hidden cells hold does not matter yet. *)
  Record shadow T S : Prop := {
    shadow_bounds : bounds K cells;
    shadow_real : ∀ l v τ, S !! l = Some (v, τ) →
      cells !! l = Some τ ∧ rename real v = v ∧ ∃ w, T !! l = Some (w, τ) ∧ (visible τ → rename real w = v);
    shadow_alias : ∀ l w τ, T !! l = Some (w, τ) → is_Some (S !! l) ∨ (K ≤ l)%N ∧ ¬ visible τ ∧ fits l τ;
  }.

  Lemma shadow_fixes T S l cell : shadow T S → S !! l = Some cell → real l = l.
  Proof. destruct cell. intros [? each _] [? _]%each. by eapply bounded_real. Qed.

  Lemma shadow_cell T S l w τ :
    shadow T S → T !! l = Some (w, τ) →
    fits l τ ∧ (visible τ → real l = l ∧ S !! l = Some (rename real w, τ)).
  Proof.
    intros shadowed found. destruct (shadow_alias _ _ shadowed _ _ _ found) as [[[v τ'] own]|]; [|tauto].
    unfold fits. rewrite (shadow_fixes _ _ _ _ shadowed own).
    destruct (shadow_real _ _ shadowed _ _ _ own) as (? & _ & ? & ? & same). simplify_eq.
    split; [congruence|]. by intros ->%same.
  Qed.

  Lemma shadow_type T S l w τ v τ' : shadow T S → T !! l = Some (w, τ) → S !! real l = Some (v, τ') → τ' = τ.
  Proof. intros shadowed ? [? _]%(shadow_real _ _ shadowed). by eapply shadow_cell. Qed.

  Lemma shadow_write T S l w τ :
    shadow T S → cells !! real l = Some τ → real l = l ∨ (∃ old, T !! l = Some (old, τ)) ∧ is_Some (S !! real l) →
    shadow (<[l := (w, τ)]> T) (<[real l := (rename real w, τ)]> S).
  Proof.
    intros shadowed planned before. pose proof shadowed as [? reals aliases].
    destruct (decide (real l = l)) as [same|other].
    { rewrite same in *. split; [done| |]; intros k v τ' [[<- [= <- <-]]|[? found]]%lookup_insert_Some;
        rewrite ?lookup_insert, ?lookup_insert_ne by done; eauto 6 using rename_real_twice. }
    destruct before as [|[[old found] [[v τ'] own]]]; [done|].
    destruct (aliases _ _ _ found) as [[? ?]|(? & ? & ?)]; [destruct other; by eapply shadow_fixes|].
    split; [done| |]; intros k u τk [[<- [= <- <-]]|[? there]]%lookup_insert_Some.
    - destruct (reals _ _ _ own) as (? & _ & u & ? & _). simplify_eq. rewrite lookup_insert_ne by done.
      split_and!; [done|apply rename_real_twice|by exists u].
    - rewrite lookup_insert_ne; [auto|]. intros ->. destruct other. by eapply shadow_fixes.
    - by right.
    - rewrite lookup_insert_is_Some'. destruct (aliases _ _ _ there); auto.
  Qed.

  (** Each hidden cell takes what its real cell holds, if that is among [S0]. *)
  Lemma refreshed T S S0 :
    shadow T S → S0 ⊆ S →
    ∃ T', shadow T' S ∧ mirrors real T' S0 ∧ unchanged T T' ∧
      ∀ l w τ, T !! l = Some (w, τ) → ∃ w', T' !! l = Some (w', τ) ∧
        (S0 !! real l = Some (w', τ) ∨ w' = w ∧ (visible τ ∨ S0 !! real l = None)).
  Proof.
    intros shadowed among. pose proof shadowed as [? reals aliases].
    set (holds l w τ := if decide (visible τ) then w else from_option fst w (S0 !! real l)).
    set (T' := map_imap (λ l cell, Some (holds l cell.1 cell.2, cell.2)) T : state).
    assert (∀ l w τ, T !! l = Some (w, τ) → T' !! l = Some (holds l w τ, τ)) as forth.
    { intros l w τ found. unfold T'. by rewrite map_lookup_imap, found. }
    assert (∀ l w' τ, T' !! l = Some (w', τ) → ∃ w, T !! l = Some (w, τ) ∧ w' = holds l w τ) as back.
    { intros l w' τ. unfold T'. rewrite map_lookup_imap. destruct (T !! l) as [[]|]; naive_solver. }
    exists T'. split_and!.
    - split; [done| |by intros l ? τ (w & ? & _)%back; eauto].
      intros l v τ (? & ? & w & ?%forth & ?)%reals. split_and!; [done..|]. eexists. split; [done|].
      intros. unfold holds. rewrite decide_True; auto.
    - intros l ? τ v τ' (w & found & ->)%back there. pose proof (lookup_weaken _ _ _ _ there among) as own.
      split; [symmetry; by eapply shadow_type|]. unfold holds. case_decide.
      + destruct (shadow_cell _ _ _ _ _ shadowed found) as [_ [same ?]]; [done|]. rewrite same in own. congruence.
      + rewrite there. by eapply reals.
    - intros l w τ ->%forth ?. unfold holds. by rewrite decide_True.
    - intros l w τ found. eexists. split; [by apply forth|]. unfold holds. case_decide; [by auto|].
      destruct (S0 !! real l) as [[v τ']|] eqn:there; [left|by auto].
      by rewrite (shadow_type _ _ _ _ _ _ _ shadowed found (lookup_weaken _ _ _ _ there among)).
  Qed.

  Variables (τ : type) (pc : policy) (Σ : lockset).

  (** If the shadow can step, it can take the real run's next step. *)
  Definition ready x T S m : Prop :=
    ∀ e' S' ω Σ', reducible x Σ T → ⟨rename real x, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ → state_typing S' ⊆ cells →
      ∃ x' T' ω0, ⟨x, Σ, T⟩ ⟶ ⟨x', T', ω0, Σ'⟩ ∧ e' = rename real x' ∧ ω = rename_observation real ω0 ∧
        shadow T' S' ∧ safe τ pc e' S' m.

  Lemma mirror_ready x T S θ m :
    shadow T S → ⌈τ⌉E pc (rename real x) θ (2 + m) → well_formed S (1 + m) θ → mirrors real T (part θ S) →
    ready x T S m.
  Proof using sound.
    intros shadowed unary formed mirrored e' S' ω Σ' possible steps planned.
    destruct (safe_step _ _ _ _ _ _ _ _ _ _ _ unary formed steps) as (? & S0' & in_part & allocation).
    apply step_state in steps.
    assert (∀ l τ' v, ω = Write l τ' v → cells !! l = Some τ') as has.
    { intros l τ' v ->. destruct steps as [-> _]. eapply lookup_weaken, planned.
      apply lookup_state_typing. rewrite lookup_insert. eauto. }
    eapply step_mirror in in_part as (x' & T' & ω0 & taken & -> & -> & writes); [|done..|].
    - exists x', T', ω0. split_and!; [done..| |done]. apply step_state in taken.
      destruct ω0 as [|l τ' w| | | |]; simpl in steps; try by subst.
      destruct steps as [-> _], taken as (-> & _ & before). apply shadow_write; [done|by eapply has|].
      destruct (writes l τ' w eq_refl) as [|[[? ?] [? [? _]%lookup_part]]]; [tauto|right].
      destruct before; [congruence|eauto].
    - intros l τ' v -> new%allocation. simpl in new. specialize (has _ _ _ eq_refl).
      pose proof (shadow_bounds _ _ shadowed) as bounded. split; [|by eapply bounded_real].
      destruct (T !! l) as [[w τl]|] eqn:found; [|done]. apply bounded in has.
      destruct (shadow_alias _ _ shadowed _ _ _ found) as [[? ?]|[? _]]; [congruence|lia].
  Qed.

  (** The next challenge. It also adds the cells that Figure 9 knows of and Figure 5 has left out. *)
  Lemma get_ready x T S θ m :
    shadow T S → safe τ pc (rename real x) S (1 + m) → well_formed T (1 + m) θ →
    (∀ l, visible_cell S l → is_Some (θ !! l)) →
    ∃ T' θ', unchanged T T' ∧ θ ⊆ θ' ∧ well_formed T' (1 + m) θ' ∧ shadow T' S ∧ ready x T' S m.
  Proof using sound.
    intros shadowed (known & unary & real_formed) formed seen.
    destruct (refreshed T S (part known S)) as (T' & shadowed' & mirrored & ? & holds);
      [done|apply map_filter_subseteq|].
    exists T', (θ ∪ known). split_and!; [done|apply map_union_subseteq_l| |done|by eapply mirror_ready].
    assert (known ⊆ θ ∪ known).
    { apply map_subseteq_spec. intros l τ' found. apply lookup_union_Some_raw.
      destruct (θ !! l) as [τl|] eqn:also; [left|by right].
      destruct (formed _ _ also) as (? & ? & _), (real_formed _ _ found) as (? & own & _).
      destruct (shadow_real _ _ shadowed _ _ _ own) as (_ & _ & ? & ? & _). congruence. }
    pose proof (map_union_subseteq_l θ known).
    intros l τ' [(w & found & ?)%formed|[unknown found]]%lookup_union_Some_raw.
    - destruct (holds _ _ _ found) as (w' & ? & [there|[-> _]]); [|exists w; split; [done|mono]].
      eapply part_well_formed in there as [_ ?]; [|done]. exists w'. split; [done|mono].
    - destruct (real_formed _ _ found) as (v & own & ?). exists v. split; [|mono].
      assert (part known S !! real l = Some (v, τ')).
      { rewrite (shadow_fixes _ _ _ _ shadowed own). apply lookup_part. eauto. }
      destruct (shadow_real _ _ shadowed _ _ _ own) as (_ & _ & w & (w' & ? & [|[_ [|]]])%holds & _); try congruence.
      destruct (seen l); [by exists v, τ'|congruence].
  Qed.
End shadow.
