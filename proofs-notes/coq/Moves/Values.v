(** Figures 8 and 9 on values, one clause at a time. *)
From Whr Require Export Moves.Learning.

Section values.
  Context `{Signature} {R : Reading} {sound : Sound R} {D : Declared}.
  Implicit Types (A : attackers) (Φ : list claim) (B : shape) (τ : type).

  Theorem return_both τ Σ v1 v2 A Φ c n : c = Terms τ Σ v1 v2 → goal A Φ (Values τ v1 v2) n → goal A Φ c n.
  Proof. intros -> values ? **. by apply binary_of_values, values. Qed.

  Theorem return_one τ pc v A Φ c n : c = Term OnLeft τ pc v → goal A Φ (Value OnLeft (shape_of τ) v) n → goal A Φ c n.
  Proof. intros -> formed ? **. by apply unary_of_value, formed. Qed.

  Theorem value_unit s A Φ n : goal A Φ (Value s TUnit Unit) n.
  Proof. intros ? **. by apply figure_9_unit. Qed.

  Theorem value_number s x A Φ n : goal A Φ (Value s TNat (number x)) n.
  Proof. intros ? **. apply figure_9_nat. by eexists. Qed.

  Theorem value_pair s τ1 τ2 v1 v2 A Φ n :
    goal A Φ (Value s (shape_of τ1) v1) n → goal A Φ (Value s (shape_of τ2) v2) n →
    goal A Φ (Value s (TProduct τ1 τ2) (Pair v1 v2)) n.
  Proof. intros first second ? **. apply figure_9_product. exists v1, v2. split_and!; [done|by apply first|by apply second]. Qed.

  Theorem value_inl s τ1 τ2 v A Φ n : goal A Φ (Value s (shape_of τ1) v) n → goal A Φ (Value s (TSum τ1 τ2) (Inl v)) n.
  Proof. intros inner ? **. apply figure_9_sum. left. exists v. split; [done|by apply inner]. Qed.

  Theorem value_inr s τ1 τ2 v A Φ n : goal A Φ (Value s (shape_of τ2) v) n → goal A Φ (Value s (TSum τ1 τ2) (Inr v)) n.
  Proof. intros inner ? **. apply figure_9_sum. right. exists v. split; [done|by apply inner]. Qed.

  Theorem link_declared l τ A Φ n : declared !! l = Some τ → goal A Φ (Link [] (TRef τ) (Loc l) (Loc l)) n.
  Proof.
    intros ? ? W m _ _ (? & ? & matched) _ _. apply figure_8_ref. exists l, l.
    split_and!; [done..|by eapply lookup_weaken|by eapply lookup_weaken|by apply matched].
  Qed.

  Theorem value_declared s l τ A Φ n : declared !! l = Some τ → goal A Φ (Value s (TRef τ) (Loc l)) n.
  Proof.
    intros ? ? W m _ _ (? & ? & _) _. apply figure_9_ref. exists l. split; [done|]. destruct s; by eapply lookup_weaken.
  Qed.

  Lemma data_related {𝒜 : Attacker} B v θ W m : is_data B = true → ⌈B⌉S v θ m → ⟦B⟧S v v W m.
  Proof.
    revert v. induction B using shape_induction
      with (P0 := λ τ, ∀ v, is_data (shape_of τ) = true → ⌈τ⌉V v θ m → ⟦τ⟧V v v W m); intros v.
    - rewrite figure_8_unit, figure_9_unit. auto.
    - rewrite figure_8_nat, figure_9_nat. naive_solver.
    - destruct τ1, τ2. intros [? ?]%andb_prop. rewrite figure_8_sum, figure_9_sum. intros [(w & -> & ?)|(w & -> & ?)]; eauto 7.
    - destruct τ1, τ2. intros [? ?]%andb_prop. rewrite figure_8_product, figure_9_product. intros (? & ? & -> & ? & ?). eauto 10.
    - discriminate.
    - discriminate.
    - intros. by apply annotated_values, IHB.
  Qed.

  (** Well-formed data is related to itself. *)
  Theorem link_data s B v A Φ n : is_data B = true → goal A Φ (Value s B v) n → goal A Φ (Link [] B v v) n.
  Proof. intros ? formed ? W m ? ? ? ? _. eapply data_related; [done|by apply (formed _ W m)]. Qed.

  Theorem values_linked τ v1 v2 A Φ n : goal A Φ (Link [] (shape_of τ) v1 v2) n → goal A Φ (Values τ v1 v2) n.
  Proof. destruct τ. intros link ? **. apply annotated_values, link; auto. Qed.

  Theorem values_hidden τ v1 v2 A Φ n :
    none_sees A τ = true → goal A Φ (Value OnLeft (shape_of τ) v1) n → goal A Φ (Value OnRight (shape_of τ) v2) n →
    goal A Φ (Values τ v1 v2) n.
  Proof. intros ? first second ? **. apply hidden_values; [by eapply none_sees_spec|by apply first|by apply second]. Qed.

  Theorem link_hidden guards B v1 v2 A Φ n : existsb (none_sees A) guards = true → goal A Φ (Link guards B v1 v2) n.
  Proof.
    intros (p & ? & hidden)%existsb_exists ? W m one _ _ _ seen. apply (none_sees_spec _ _ one) in hidden as [].
    by eapply List.Forall_forall.
  Qed.

  Theorem link_unguarded guards B v1 v2 A Φ n : goal A Φ (Link [] B v1 v2) n → goal A Φ (Link guards B v1 v2) n.
  Proof. intros link ? W m ? ? ? ? _. apply link; auto. Qed.

  Theorem link_unit A Φ n : goal A Φ (Link [] TUnit Unit Unit) n.
  Proof. intros ? W m _ _ _ _ _. by apply figure_8_unit. Qed.

  Theorem link_numbers x y A Φ n : x = y → goal A Φ (Link [] TNat (number x) (number y)) n.
  Proof. intros -> ? W m _ _ _ _ _. apply figure_8_nat. by eexists. Qed.

  Theorem link_pair τ1 τ2 a1 b1 a2 b2 A Φ n :
    goal A Φ (Values τ1 a1 a2) n → goal A Φ (Values τ2 b1 b2) n →
    goal A Φ (Link [] (TProduct τ1 τ2) (Pair a1 b1) (Pair a2 b2)) n.
  Proof.
    intros first second ? W m ? ? ? ? _. apply figure_8_product. exists a1, b1, a2, b2.
    split_and!; [done..|by apply first|by apply second].
  Qed.

  Theorem link_inl τ1 τ2 v1 v2 A Φ n : goal A Φ (Values τ1 v1 v2) n → goal A Φ (Link [] (TSum τ1 τ2) (Inl v1) (Inl v2)) n.
  Proof. intros inner ? W m ? ? ? ? _. apply figure_8_sum. left. exists v1, v2. split_and!; [done..|by apply inner]. Qed.

  Theorem link_inr τ1 τ2 v1 v2 A Φ n : goal A Φ (Values τ2 v1 v2) n → goal A Φ (Link [] (TSum τ1 τ2) (Inr v1) (Inr v2)) n.
  Proof. intros inner ? W m ? ? ? ? _. apply figure_8_sum. right. exists v1, v2. split_and!; [done..|by apply inner]. Qed.

  (** The facts about the right run, said of the left. *)
  Definition mirrored Φ : list claim :=
    map (λ c, match c with Value OnRight B v => Value OnLeft B v | _ => Trivial end) Φ.

  Theorem mirror B v A Φ n : goal A (mirrored Φ) (Value OnLeft B v) n → goal A Φ (Value OnRight B v) n.
  Proof.
    intros formed ? W m ? ? (_ & ? & _) facts. apply (formed _ (identity_world (θ2 W))); [done..|later|].
    apply Forall_map. eapply Forall_impl; [done|]. by intros [[]| | | | | | | | | | | | |].
  Qed.
End values.
