(** A library is proved once, and each client imports the proof.

    A secure value is secure among more cells, and however its cells and its locks are numbered.

    More locks change the relations themselves: a function that tests a further, visible lock becomes
    related, and one that opens it in secret ceases to be. So a library's certificate is stated, and checked,
    for all further locks at once. A derivation or a game asks only for the policies of the locks that it
    mentions, so the same proof does that. *)
From Whr Require Export Certificates.Typed.
From Whr Require Import Lemmas.Permutations Certificates.LockNames.

(** The policies of whatever other locks a client has. *)
Class ClientLocks := client_locks : list policy.

(** A permutation that takes each of the library's cells to the client's name for it. *)
Fixpoint placing (places : list (location * location)) : permutation :=
  match places with
  | [] => no_permutation
  | (l, k) :: rest => let π := placing rest in composed (swap (π l) k) π
  end.

Section libraries.
  Context `{Signature} (R : Reading) {sound : Sound R}.
  Implicit Types (Γ : context) (Σ : lockset) (θ : store_typing) (pc : policy) (τ : type) (π : permutation).

  Lemma rename_closed_substitution f (γ : substitution) : closed_substitution γ → closed_substitution (rename f <$> γ).
  Proof. intros each x ? (v & <- & ?)%lookup_fmap_Some. by eapply rename_closed, each. Qed.

  Lemma close_renamed π (γ : substitution) e : close γ (rename π e) = rename π (close (rename (inverse π) <$> γ) e).
  Proof.
    rewrite rename_close, <-map_fmap_compose. f_equal. rewrite <-(map_fmap_id γ) at 1.
    apply map_fmap_ext. intros. symmetry. apply rename_back_and_there.
  Qed.

  Theorem secure_beside_more_cells π Γ Σ θ θ' pc e τ :
    secure R Γ Σ θ pc e τ → (∀ l τ, θ !! l = Some τ → θ' !! π l = Some τ) → secure R Γ Σ θ' pc (rename π e) τ.
  Proof using sound.
    intros security placed 𝒜 acts. specialize (security 𝒜 acts). apply secure_intro.
    - intros x. rewrite mentions_rename. apply security.
    - intros δ θ'' m ? [? each]. rewrite close_renamed, <-(store_back_and_there π θ'').
      eapply unary_expression_permute, secure_unary; [exact security| |].
      + apply store_back. etrans; [by apply permute_store_below|done].
      + split; [by apply rename_closed_substitution|]. intros x ? (v & found & ?)%each.
        rewrite lookup_fmap, found. eexists. split; [done|by apply unary_value_permute].
    - intros γ1 γ2 W m future (? & ? & each). rewrite !close_renamed.
      eapply binary_expression_mono; [|apply (world_back_and_there π π)|done].
      eapply binary_expression_permute, secure_binary; [exact security| |].
      + apply world_back. etrans; [apply permute_identity_world|]. etrans; [|exact future].
        by apply identity_world_mono, permute_store_below.
      + split_and!; [by apply rename_closed_substitution..|]. intros x ? (v1 & v2 & found1 & found2 & ?)%each.
        rewrite !lookup_fmap, found1, found2. do 2 eexists. split_and!; [done..|by apply binary_value_permute].
  Qed.

End libraries.

(** A value as a file declares it. *)
Record declared_value := DeclaredValue {
  its_locks : list policy; its_inputs : context; its_cells : store_typing; its_pc : policy; its_value : expr; its_type : type
}.

Program Definition two_locks (σ σ' : lock) : Exchange :=
  {| partner j := if decide (j = σ) then σ' else if decide (j = σ') then σ else j |}.
Next Obligation. intros σ σ' j. simpl. destruct (decide (j = σ)), (decide (j = σ')); repeat case_decide; congruence. Qed.

Definition with_exchange {ρ : Exchange} '(DeclaredValue policies Γ θ pc v τ) : declared_value :=
  let moved := imap (λ σ _, relabel (nth (partner σ) policies ⊤)) policies in
  DeclaredValue moved (relabel Γ) (relabel θ) (relabel pc) (relabel v) (relabel τ).

(** With the locks at these places brought to the front, in turn, from place [next] on. *)
Fixpoint locks_first (next : lock) (places : list lock) (d : declared_value) : option declared_value :=
  match places with
  | [] => Some d
  | σ :: rest =>
      if bool_decide (next < length (its_locks d) ∧ σ < length (its_locks d))
      then locks_first (S next) rest (@with_exchange (two_locks next σ) d) else None
  end.

(** Whether the client declares the value as the library does, with its locks and its cells at these places. *)
Definition is_imported lock_places cell_places (library client : declared_value) : bool :=
  let '(DeclaredValue own Γ θ _ v τ) := library in let π := placing cell_places in
  match locks_first 0 lock_places client with
  | Some (DeclaredValue policies Γ' θ' _ v' τ') =>
      is_open_value v' &&
      bool_decide (own = take (length own) policies ∧ rename π v = v' ∧ τ = τ' ∧
                   map_Forall (λ x τ, Γ' !! x = Some τ) Γ ∧ map_Forall (λ l τ, θ' !! π l = Some τ) θ)
  | None => false
  end.

Section clients.
  Context (R : Reading) {sound : Sound R} (actor_count : nat).

  Definition secure_beside (others : list policy) '(DeclaredValue policies Γ θ pc v τ) : Prop :=
    @secure (declare actor_count (policies ++ others)) R Γ ∅ θ pc v τ.

  Lemma secure_before_exchange σ σ' (ρ := two_locks σ σ') others d :
    σ < length (its_locks d) ∧ σ' < length (its_locks d) →
    secure_beside (relabel <$> others) (with_exchange d) → secure_beside others d.
  Proof.
    destruct d as [policies Γ θ pc v τ]. cbn [secure_beside with_exchange]. intros inside security.
    assert (∅ = relabel (∅ : lockset)) as none by (apply set_eq; intros ?; rewrite elem_of_relabel; set_solver).
    rewrite none in security. revert security. apply secure_relabel; [done|]. intros j.
    cbn [its_locks lock_policy declare] in *. destruct (decide (j < length policies)).
    - assert (partner j < length policies) as [p found]%lookup_lt_is_Some by (simpl; repeat case_decide; lia).
      rewrite (app_nth1 policies) by done. erewrite nth_lookup, lookup_app_l_Some; [done|].
      rewrite list_lookup_imap, found. cbn [fmap option_fmap option_map]. by rewrite partner_twice.
    - replace (partner j) with j by (simpl; repeat case_decide; lia).
      rewrite !app_nth2, imap_length by (rewrite ?imap_length; lia). exact (map_nth relabel others ⊤ _).
  Qed.

  Lemma secure_before_locks_first places : ∀ next d d' others,
    locks_first next places d = Some d' → (∀ others, secure_beside others d') → secure_beside others d.
  Proof.
    induction places as [|σ places IH]; intros next d d' others; cbn [locks_first]; [by intros [= ->]|].
    case_bool_decide; [|done]. intros. eapply (secure_before_exchange next σ); eauto.
  Qed.

  (** What a library has proved holds in each client, beside its further cells, locks and inputs.
      The library's terms mention the signature, in [⊥], and so are functions of the further locks. *)
  Theorem secure_by_library own lock_places cell_places {Γ θ pc v τ} :
    (∀ others : ClientLocks, @secure (declare actor_count (own ++ others)) R (Γ others) ∅ (θ others) (pc others) (v others) (τ others)) →
    ∀ policies others Γ' θ' pc' v' τ',
    (∀ any, is_imported lock_places cell_places (DeclaredValue own (Γ any) (θ any) (pc any) (v any) (τ any))
                        (DeclaredValue policies Γ' θ' pc' v' τ') = true) →
    @secure (declare actor_count (policies ++ others)) R Γ' ∅ θ' pc' v' τ'.
  Proof using sound.
    intros library policies others Γ' θ' pc' v' τ'. unfold is_imported.
    destruct (locks_first _ _ _) as [[moved]|] eqn:first; intros imported; [|by specialize (imported [])].
    apply (secure_before_locks_first _ _ _ _ others first). intros further. set (rest := drop (length own) moved ++ further).
    destruct (andb_prop _ _ (imported rest)) as [? (front & <- & <- & ? & ?)%bool_decide_eq_true].
    unfold secure_beside. rewrite <-(take_drop (length own) moved), <-front, <-app_assoc.
    eapply (secure_value_anywhere R (Γ rest)); [|done|by apply map_subseteq_spec].
    by eapply (secure_beside_more_cells R); [apply library|].
  Qed.
End clients.
