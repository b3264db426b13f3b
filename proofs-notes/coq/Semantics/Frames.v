(** The congruence rules of Figure 2, all at once. A frame is a construct with a hole. *)
From Whr Require Export Semantics.ReductionFacts.

(** Any number of frames that leave the locks alone, known only by how they step. *)
Record surroundings := Surroundings {
  surround : expr → expr;
  surround_not_value e : ¬ value e → ¬ value (surround e);
  step_surround e Σ S e' S' ω Σ' :
    ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ → ⟨surround e, Σ, S⟩ ⟶ ⟨surround e', S', ω, Σ'⟩;
  step_surround_inv e Σ S whole S' ω Σ' :
    ¬ value e → ⟨surround e, Σ, S⟩ ⟶ ⟨whole, S', ω, Σ'⟩ →
    ∃ e', whole = surround e' ∧ ⟨e, Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ }.

Inductive frame :=
  | FOpened (σ : lock)
  | FClosed (σ : lock)
  | FNew (τ : type)
  | FDeref
  | FAssignL (e' : expr)
  | FAssignR (l : location)
  | FAppL (e' : expr)
  | FAppR (x : var) (body : expr)
  | FPairL (e' : expr)
  | FPairR (v : expr)
  | FFst
  | FSnd
  | FInl
  | FInr
  | FCase (x : var) (e' : expr) (y : var) (e'' : expr)
  | FWhenOpen (σ : lock) (e' : expr)
  | FWhenClosed (σ : lock) (e' : expr)
  | FArithmeticL (op : operator) (e' : expr)
  | FArithmeticR (op : operator) (v : expr)
  | FWithin (c : surroundings).

Definition plug (F : frame) (e : expr) : expr :=
  match F with
  | FOpened σ => Opened σ e
  | FClosed σ => Closed σ e
  | FNew τ => New e τ
  | FDeref => Deref e
  | FAssignL e' => Assign e e'
  | FAssignR l => Assign (Loc l) e
  | FAppL e' => App e e'
  | FAppR x body => App (Lambda x body) e
  | FPairL e' => Pair e e'
  | FPairR v => Pair v e
  | FFst => Fst e
  | FSnd => Snd e
  | FInl => Inl e
  | FInr => Inr e
  | FCase x e' y e'' => Case e x e' y e''
  | FWhenOpen σ e' => When σ e e'
  | FWhenClosed σ e' => When σ e' e
  | FArithmeticL op e' => Arithmetic op e e'
  | FArithmeticR op v => Arithmetic op v e
  | FWithin c => surround c e
  end.

(** The side condition of the frame's rule: under [Σ], the next step is taken in the hole. *)
Definition frame_applies (F : frame) (Σ : lockset) : Prop :=
  match F with
  | FPairR v | FArithmeticR _ v => value v
  | FWhenOpen σ _ => σ ∈ Σ
  | FWhenClosed σ _ => σ ∉ Σ
  | _ => True
  end.

(** The lock set in the hole. *)
Definition frame_locks (F : frame) (Σ : lockset) : lockset :=
  match F with
  | FOpened σ => Σ ∪ {[σ]}
  | FClosed σ => Σ ∖ {[σ]}
  | _ => Σ
  end.

Lemma plug_not_value F e : ¬ value e → ¬ value (plug F e).
Proof. destruct F; [inversion 2; auto..|apply surround_not_value]. Qed.

Lemma step_plug F e Σ S e' S' ω Σ' :
  frame_applies F Σ → ⟨e, frame_locks F Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩ →
  ⟨plug F e, Σ, S⟩ ⟶ ⟨plug F e', S', ω, Σ'⟩.
Proof. destruct F; simpl; intros; [by constructor..|by apply step_surround]. Qed.

Lemma step_plug_inv F e Σ S whole S' ω Σ' :
  frame_applies F Σ → ¬ value e → ⟨plug F e, Σ, S⟩ ⟶ ⟨whole, S', ω, Σ'⟩ →
  ∃ e', whole = plug F e' ∧ ⟨e, frame_locks F Σ, S⟩ ⟶ ⟨e', S', ω, Σ'⟩.
Proof.
  destruct F; simpl; intros ? ? steps; [invert_step steps; eauto; exfalso; auto..|by apply step_surround_inv].
Qed.

Lemma reducible_plug F e Σ S :
  frame_applies F Σ → reducible e (frame_locks F Σ) S → reducible (plug F e) Σ S.
Proof. intros ? (? & ? & ? & ? & ?). do 4 eexists. by apply step_plug. Qed.
