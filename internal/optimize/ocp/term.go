package ocp

// Term is a rule or a cost. All that a program asks for, beyond the dynamics and the cost of time
// and effort, comes from its terms. A Term of a Task serves several goroutines at once, so what it
// must remember about one program belongs in its Reviser.
type Term interface {
	// Load gives a new program the bounds, rows and costs that the term has from the start. The knots
	// are the guess's. It returns nil if there will be nothing to revise.
	Load(b *Builder) Reviser
}

// Reviser keeps a term's rows and costs up to date.
type Reviser interface {
	// Revise is called before the solver's first step and after each. It reports whether it has changed
	// what a Lookup gives. Rows and costs that it adds or drops need no mention.
	Revise(b *Builder) (changed bool)
}

// Budget is a Term that limits a sum over all intervals, such as the metres driven in reverse. The
// program gets one more state, for the sum so far.
type Budget interface {
	Term
	// Most is the limit. An interior-point solver needs room, so it must be above the least possible sum.
	Most() float64
}

// reviser is one of a program's, with the place of its term.
type reviser struct {
	Reviser
	term int
}

// loadTerms has each term write its part. Their order is that in which they bound the knots.
func (p *Program) loadTerms() {
	p.builder.program, p.revisers = p, p.revisers[:0]
	for i, term := range p.terms {
		if term == nil {
			continue
		}
		p.term = i
		if r := term.Load(&p.builder); r != nil {
			p.revisers = append(p.revisers, reviser{r, i})
		}
	}
}

// Revise implements nlp.Monitor.
func (p *Program) Revise() bool {
	before := p.blocks.Used()
	for k := range p.spans {
		for _, v := range p.bodyViews(k) {
			p.noteMove(v)
		}
	}
	for _, r := range p.revisers {
		p.term = r.term
		changed := r.Revise(&p.builder)
		p.stale = p.stale || changed
	}
	stale := p.stale
	if stale {
		p.Evaluate()
	}
	for _, v := range p.moved {
		v.markScreened()
	}
	p.moved = p.moved[:0]
	return stale || p.blocks.Used() > before
}

// budgets counts the Budgets among terms.
func budgets(terms []Term) (count int) {
	for _, term := range terms {
		if _, ok := term.(Budget); ok {
			count++
		}
	}
	return count
}

// boundTotals starts each Budget's sum at 0, and limits its end.
func (p *Program) boundTotals() {
	if p.t.totals == 0 {
		return
	}
	for i, term := range p.terms {
		if budget, ok := term.(Budget); ok {
			at := p.totalOf(i)
			p.Scale[at] = p.RowScale
			fix(&p.Stages[0], at, 0)
			p.Stages[len(p.spans)].Upper[at] = budget.Most()
		}
	}
}

// totalOf returns the place in z of a Budget's sum.
func (p *Program) totalOf(term int) int { return p.t.firstTotal() + budgets(p.terms[:term]) }

// addUpTotals gives the knots the sums that the guess has. Until now they were 0.
func (p *Program) addUpTotals() {
	for at := p.t.firstTotal(); at < p.t.step; at++ {
		for k := range p.spans {
			p.Stages[k+1].Z[at] = p.Stages[k].Z[at] + p.Stages[k].Next[at]
		}
	}
	if p.t.totals > 0 {
		p.Evaluate()
	}
}
