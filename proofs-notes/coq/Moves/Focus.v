(** Finding the redex of a term with unknown parts, under a lock set that is known only in part. *)
From Whr Require Export Moves.Terms Lemmas.Steps.

(** Locks that are known to be open, and others that are known to be shut. *)
Record known := Known { known_open : lockset; known_shut : lockset }.

Definition status (κ : known) (σ : lock) : option bool :=
  if decide (σ ∈ known_open κ) then Some true else if decide (σ ∈ known_shut κ) then Some false else None.

Definition fits (κ : known) (Σ : lockset) : Prop :=
  known_open κ ⊆ Σ ∧ ∀ σ, σ ∈ known_shut κ → σ ∈ Σ → σ ∈ known_open κ.

Definition with_open (σ : lock) (κ : known) : known := Known (known_open κ ∪ {[σ]}) (known_shut κ).
Definition with_shut (σ : lock) (κ : known) : known := Known (known_open κ ∖ {[σ]}) (known_shut κ ∪ {[σ]}).

Lemma fits_status κ Σ σ b : fits κ Σ → status κ σ = Some b → if b then σ ∈ Σ else σ ∉ Σ.
Proof. unfold fits, status. intros [? ?] ?. repeat case_decide; simplify_eq; auto. Qed.

Lemma fits_least κ : fits κ (known_open κ).
Proof. by split. Qed.

Lemma fits_any (Σ Σ' : lockset) : Σ ⊆ Σ' → fits (Known Σ ∅) Σ'.
Proof. split; simpl; set_solver. Qed.

(** What is known in the hole. *)
Definition known_in (κ : known) (F : frame) : known :=
  match F with FOpened σ => with_open σ κ | FClosed σ => with_shut σ κ | _ => κ end.

Lemma fits_in κ Σ F : fits κ Σ → fits (known_in κ F) (frame_locks F Σ).
Proof. destruct F; try done; unfold fits; simpl; set_solver. Qed.

Lemma fits_within K κ Σ : fits κ Σ → fits (foldl known_in κ K) (locks_within K Σ).
Proof. revert κ Σ. induction K; simpl; auto using fits_in. Qed.

(** One congruence rule of Figure 2: its frame, the term in the hole, and how to put one back. *)
Definition descend (κ : known) (t : term) : option (frame * term * (term → term)) :=
  let into F t put := if is_evaluated t then None else Some (F, t, put) in
  match t with
  | SOpened σ t => into (FOpened σ) t (SOpened σ)
  | SClosed σ t => into (FClosed σ) t (SClosed σ)
  | SNew t τ => into (FNew τ) t (λ t, SNew t τ)
  | SDeref t => into FDeref t SDeref
  | SFst t => into FFst t SFst
  | SSnd t => into FSnd t SSnd
  | SInl t => into FInl t SInl
  | SInr t => into FInr t SInr
  | SWithin c t => into (FWithin c) t (SWithin c)
  | SCase t x a y b => into (FCase x (denote a) y (denote b)) t (λ t, SCase t x a y b)
  | SAssign (SLoc l) b => into (FAssignR l) b (SAssign (SLoc l))
  | SAssign a b => into (FAssignL (denote b)) a (λ a, SAssign a b)
  | SApp (SLambda x body as a) b => into (FAppR x (denote body)) b (SApp a)
  | SApp (SFunction x body _ as a) b => into (FAppR x body) b (SApp a)
  | SApp a b => into (FAppL (denote b)) a (λ a, SApp a b)
  | SPair a b =>
      if is_evaluated a then into (FPairR (denote a)) b (SPair a)
      else Some (FPairL (denote b), a, λ a, SPair a b)
  | SArithmetic op a b =>
      if is_evaluated a then into (FArithmeticR op (denote a)) b (SArithmetic op a)
      else Some (FArithmeticL op (denote b), a, λ a, SArithmetic op a b)
  | SWhen σ a b =>
      match status κ σ with
      | Some true => into (FWhenOpen σ (denote b)) a (λ a, SWhen σ a b)
      | Some false => into (FWhenClosed σ (denote a)) b (SWhen σ a)
      | None => None
      end
  | _ => None
  end.

Lemma descend_spec κ t F inner put :
  descend κ t = Some (F, inner, put) →
  denote t = plug F (denote inner) ∧ (∀ r, denote (put r) = plug F (denote r)) ∧
  ∀ Σ, fits κ Σ → frame_applies F Σ.
Proof.
  destruct t; try discriminate; unfold descend; intros found; repeat case_match; simplify_eq;
    (split_and!; [done..|]); intros Σ fitting; simpl; auto using evaluated_value.
  all: match goal with decided : status _ _ = _ |- _ => apply (fits_status _ _ _ _ fitting decided) end.
Qed.

Record focused := Focused { frames : list frame; redex : term; put_back : term → term }.

(** The subterm at most [depth] frames down. *)
Fixpoint focus_to (depth : nat) (κ : known) (t : term) : focused :=
  match depth, descend κ t with
  | S depth, Some (F, inner, put) =>
      let f := focus_to depth (known_in κ F) inner in
      Focused (F :: frames f) (redex f) (λ r, put (put_back f r))
  | _, _ => Focused [] t (λ r, r)
  end.

Lemma focus_to_spec depth κ t (f := focus_to depth κ t) :
  denote t = fill (frames f) (denote (redex f)) ∧ (∀ r, denote (put_back f r) = fill (frames f) (denote r)) ∧
  ∀ Σ, fits κ Σ → evaluates (frames f) Σ.
Proof.
  subst f. revert κ t. induction depth as [|depth IH]; intros κ t; [done|]. cbn [focus_to].
  destruct (descend κ t) as [[[F inner] put]|] eqn:found; [|done].
  apply descend_spec in found as (-> & back & ?). destruct (IH (known_in κ F) inner) as (same & back' & ?).
  simpl. split_and!; [by rewrite <-same|intros; by rewrite back, back'|auto using fits_in].
Qed.

(** No redex lies deeper than this. *)
Fixpoint height (t : term) : nat :=
  match t with
  | SFst t | SSnd t | SInl t | SInr t | SNew t _ | SDeref t | SOpened _ t | SClosed _ t | SCase t _ _ _ _
  | SWithin _ t => S (height t)
  | SPair t t' | SApp t t' | SAssign t t' | SWhen _ t t' | SArithmetic _ t t' => S (height t `max` height t')
  | _ => 0
  end.

Definition focus (κ : known) (t : term) : focused := focus_to (height t) κ t.

(** An axiom of Figure 2 that needs neither the state, nor the locks, nor an unknown part. *)
Definition contract (t : term) : option (observation * term) :=
  let given v result := if is_evaluated v then Some result else None in
  match t with
  | SOpen σ t => Some (OOpen σ, SOpened σ t)
  | SClose σ t => Some (OClose σ, SClosed σ t)
  | SOpened σ v => given v (OUnopen σ, v)
  | SClosed σ v => given v (OUnclose σ, v)
  | SApp (SLambda x body) v => given v (Silent, replace x v body)
  | SFst (SPair v v') => given (SPair v v') (Silent, v)
  | SSnd (SPair v v') => given (SPair v v') (Silent, v')
  | SCase (SInl v) x body _ _ | SCase (SInr v) _ _ x body => given v (Silent, replace x v body)
  | SArithmetic op (SNat n) (SNat n') => Some (Silent, embed (calculate op (Z.to_N n) (Z.to_N n')))
  | _ => None
  end.

Lemma contract_spec t ω t' : contract t = Some (ω, t') → pure_step (denote t) ω (denote t').
Proof.
  destruct t; try discriminate; unfold contract; intros found; repeat case_match; simplify_eq;
    rewrite ?denote_replace, ?denote_embed;
    repeat match goal with
    | known : is_evaluated (SPair _ _) = true |- _ => simpl in known; apply andb_prop in known as [? ?]
    | known : is_evaluated _ = true |- _ => apply evaluated_value in known
    end; pure_step.
Qed.

(** The same, or the end of a [when] whose lock is known. *)
Definition reduce (κ : known) (t : term) : option (observation * term) :=
  match t with
  | SWhen σ a b =>
      match status κ σ with
      | Some is_open => let v := if is_open then a else b in if is_evaluated v then Some (Silent, v) else None
      | None => None
      end
  | _ => contract t
  end.

Lemma reduce_spec κ t ω t' :
  reduce κ t = Some (ω, t') → no_write ω ∧ ∀ Σ S, fits κ Σ → ∃ Σ', ⟨denote t, Σ, S⟩ ⟶ ⟨denote t', S, ω, Σ'⟩.
Proof.
  pose proof (contract_spec t ω t') as pure.
  destruct t as [| | | | | | | | | | | | | | | | | | | | | | |σ a b| | |]; try (intros [? ?]%pure; by auto). simpl.
  destruct (status κ σ) as [is_open|] eqn:decided; [|done]. destruct (is_evaluated _) eqn:evaluated; [|done].
  intros [= <- <-]. split; [done|]. intros Σ S fitting. exists Σ. apply evaluated_value in evaluated.
  apply (fits_status _ _ _ _ fitting) in decided. destruct is_open; by constructor.
Qed.
