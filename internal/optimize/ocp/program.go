package ocp

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/optimize/avoid"
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/search/collision"
	"github.com/obca/obca/internal/simd"
	"github.com/obca/obca/internal/world"
)

// Task is a planning problem, and how to write it.
type Task struct {
	World         *world.World
	Transcription *Transcription
	Scheme        Scheme
	Formulation   avoid.Formulation
	// Margin is the clearance to ask for.
	Margin float64
	// Preferred, if it is more, is the clearance to keep where there is room.
	Preferred float64
	// Crowded gives, for each obstacle part that an end is nearer to than
	// Margin, the clearance there.
	Crowded map[int]float64
	// Intrusive prices overlap so that the least is found where some must be.
	Intrusive bool
	// OwnCost is the typical size of the model's own cost of a second.
	OwnCost float64
	// Overruns are the limits that the start breaks, and has to recover from.
	Overruns []dynamics.Overrun
	// Overshoot is for how many seconds a moving start excuses less than the margin.
	Overshoot float64
	// Terms are the rules and costs beyond the ends, the limits and the obstacles. A nil one is none.
	Terms []Term
}

// Program is a Task's nonlinear program about one guess. The zero Program is
// ready for Load, which reuses its memory. It serves one goroutine.
type Program struct {
	nlp.Problem
	task Task
	t    *Transcription

	guess     traj.Trajectory
	spans     []span
	warm      *Memory
	goal      world.Target // the world's, less any choice that has been settled
	near      float64      // a short way, for this vehicle and guess
	reach     float64      // pairs within this of their margin have a block
	costScale float64
	speed     float64 // the guess's mean

	terms    []Term
	revisers []reviser
	term     int // the place of the one that is at work
	builder  Builder
	batches  []*batch
	moved    []*view // those that are being screened
	stale    bool    // a term has changed the functions since they were evaluated
	// These terms have memory of their own.
	steps     steps
	clearance clearance
	room      room

	arena          simd.Arena
	factory        avoid.Factory
	regions        avoid.Pool[avoid.Region]
	slabs          avoid.Pool[avoid.Slab]
	views          avoid.Pool[view]
	blocks         avoid.Pool[block]
	batchPool      avoid.Pool[batch]
	stageRegisters kernelRegisters
	checker        collision.Checker
	traffic        collision.Traffic
}

// span is what the program keeps about an interval.
type span struct {
	parameters [stageParameters]float64
	// views has each body's frame, then that of the model's constraints, and then those of the bulges.
	views       []*view
	added       []*view // those of Functions
	extra       float64 // added to the margin
	longestStep float64 // for accuracy
	guessedStep float64
	waits       bool
	source      int // the interval of the warm memory that this one continues
	// allowances are by how much the features of the model's constraints may exceed their limits.
	allowances []float64
}

// Prices are in units of one interval's cost, and lengths in units of about the vehicle's width.
const (
	slackPrice = 1000 // far above any multiplier, so that a slack is 0 wherever it can be
	nearShare  = 0.45
)

// Load writes the program about a guess, whose knots it keeps. warm, if not
// nil, is an earlier solution, and the guess's interval k continues its
// interval sources[k].
func (p *Program) Load(task Task, guess traj.Trajectory, warm *Memory, sources []int) {
	p.reset(task, guess, warm)
	p.t.method.prepare(p)
	p.chooseScales(guess)
	for k := range guess.T {
		p.Stages = append(p.Stages, nlp.NewStage(&p.arena, p.States, p.Inputs))
		p.loadStage(k, guess)
	}
	for k := range p.spans {
		p.loadSpan(k, sources)
	}
	p.boundTotals()
	p.loadTerms()
	p.Evaluate()
	p.Revise()
	p.addUpTotals()
	p.warm = nil
}

// reset empties the program, and keeps its memory.
func (p *Program) reset(task Task, guess traj.Trajectory, warm *Memory) {
	p.task, p.guess, p.warm, p.goal = task, guess, warm, task.World.Goal
	p.t = task.Transcription.withTotals(task.World, budgets(task.Terms))
	p.arena.Reset()
	p.factory.Reset()
	p.regions.Reset()
	p.slabs.Reset()
	p.views.Reset()
	p.blocks.Reset()
	p.batchPool.Reset()
	p.stageRegisters.attach(p.t.stage)
	p.States, p.Inputs, p.Functions = p.t.states(), p.t.end-p.t.states(), p
	p.Stages, p.Frames, p.terms, p.batches = p.Stages[:0], p.Frames[:0], p.terms[:0], p.batches[:0]
	p.spans = slices.Grow(p.spans[:0], len(guess.U))[:len(guess.U)]
	for k := range p.spans {
		s := &p.spans[k]
		*s = span{views: s.views[:0], added: s.added[:0], longestStep: math.Inf(1)}
	}
}

// chooseScales makes the program look alike for a toy and for a truck.
func (p *Program) chooseScales(guess traj.Trajectory) {
	w, intervals, seconds := p.task.World, 0.0, 0.0
	for k := range p.spans {
		if !p.spans[k].waits || k == len(p.spans)-1 && intervals == 0 {
			intervals, seconds = intervals+1, seconds+guess.T[k+1]-guess.T[k]
		}
	}
	step := seconds / intervals
	p.Scale = p.arena.Vector(p.t.end)
	stride := 0.0 // the mean travel in an interval
	for k := range guess.U {
		stride += w.Distance(guess.X[k], guess.X[k+1]) / intervals
	}
	size := max(stride, p.task.Margin)
	for _, body := range w.Bodies {
		size = max(size, body.Reach/3)
	}
	for i, state := range w.Model.States {
		p.Scale[i] = world.HalfRange(state)
		if slices.Contains(w.Position, i) {
			p.Scale[i] = size
		}
	}
	for i, input := range w.Model.Inputs {
		p.Scale[p.t.step+1+i] = world.HalfRange(input)
	}
	p.Scale[p.t.step] = step
	if p.t.hasClock {
		p.Scale[p.t.clock()] = 4 * step
	}
	p.RowScale, p.near = size, nearShare*size
	p.reach = p.t.method.reach(p.near)

	p.speed = stride / step
	p.costScale = 1 / (step * p.costRate())
	if p.warm != nil {
		p.costScale = p.warm.costScale
	}
}

// costRate is the typical cost of a second.
func (p *Program) costRate() float64 {
	w := p.task.World
	if rate := max(w.TimeWeight, slices.Max(w.InputWeights), p.task.OwnCost) + (w.DistanceWeight+w.ReverseWeight/2)*p.speed; rate > 0 {
		return rate
	}
	return 1
}

func (p *Program) loadStage(k int, guess traj.Trajectory) {
	t, model, stage := p.t, p.task.World.Model, &p.Stages[k]
	for i := range stage.Lower {
		stage.Lower[i], stage.Upper[i] = math.Inf(-1), math.Inf(1)
	}
	copy(stage.Z, guess.X[k])
	for i, state := range model.States {
		stage.Lower[i], stage.Upper[i] = state.Limits()
	}
	if t.hasClock {
		stage.Z[t.clock()] = guess.T[k]
	}
	if k == len(guess.U) {
		return
	}
	for i, input := range model.Inputs {
		at := t.step + 1 + i
		stage.Z[at] = guess.U[k][i]
		stage.Lower[at], stage.Upper[at] = input.Limits()
	}
}

func fix(stage *nlp.Stage, i int, value float64) {
	stage.Z[i], stage.Lower[i], stage.Upper[i] = value, value, value
}

func narrow(stage *nlp.Stage, i int, low, high float64) {
	stage.Lower[i], stage.Upper[i] = max(stage.Lower[i], low), min(stage.Upper[i], high)
}

func (p *Program) loadSpan(k int, sources []int) {
	s := &p.spans[k]
	s.parameters[costScaleParameter] = p.costScale
	if !s.waits {
		s.parameters[runningParameter] = 1
	}
	for body, layout := range p.t.layouts {
		s.views = append(s.views, p.newView(k, body, layout.Features()))
	}
	p.addLimitViews(k)
	if p.warm != nil {
		p.recallStage(k, sources[k])
	}
}

// setStep gives interval k its first length.
func (p *Program) setStep(k int, step float64) {
	p.Stages[k].Z[p.t.step], p.spans[k].guessedStep, p.spans[k].parameters[nominalStepParameter] = step, step, step
}

// Reserve takes the memory of a small program beforehand.
func (p *Program) Reserve() { p.arena.Reserve(2) }
