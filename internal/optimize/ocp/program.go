package ocp

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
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
}

// Program is a Task's nonlinear program about one guess. The zero Program is
// ready for Load, which reuses its memory. It serves one goroutine.
type Program struct {
	nlp.Problem
	task Task
	t    *Transcription

	spans       []span
	movingViews [][]*view // for each body
	warm        *Memory
	goal        world.Target // the world's, less any choice that has been settled
	near        float64      // pairs within this of the margin have a block
	cornerBlend float64
	costScale   float64
	speed       float64 // the guess's mean
	penalty     avoid.Penalty
	revisions   int
	marks       []int

	arena           simd.Arena
	factory         avoid.Factory
	regions         avoid.Pool[avoid.Region]
	slabs           avoid.Pool[avoid.Slab]
	views           avoid.Pool[view]
	blocks          avoid.Pool[block]
	stageRegisters  kernelRegisters
	movingRegisters []kernelRegisters
	candidates      []int32
	members         []member
	corners         []geom.Vec
	checker         collision.Checker
	traffic         collision.Traffic
}

// span is what the program keeps about an interval.
type span struct {
	parameters [stageParameters]float64
	// views has each body's frame, then that of the model's constraints, and then those of the bulges.
	views       []*view
	moving      []*view
	extra       float64 // added to the margin
	room        float64 // the most of the preferred margin that is asked for
	longestStep float64 // for accuracy
	guessedStep float64
	waits       bool
	source      int // the interval of the warm memory that this one continues
	// screenedAt is the time at which moving obstacles were last looked for.
	screenedAt float64
	// allowances are by how much the features of the model's constraints may exceed their limits.
	allowances []float64
}

// Prices are in units of one interval's cost, and lengths in units of about the vehicle's width.
const (
	stepStiffness             = 0.25
	shortestStep, longestStep = 0.2, 2 // as shares of the guess's
	slackPrice                = 1000   // far above any multiplier, so that a slack is 0 wherever it can be
	nearShare                 = 0.45
)

// blendShare is the share of a step over which the corners of an obstacle's motion are rounded.
const blendShare = 0.25

// speedRounding is the share of the mean speed over which the cost of distance is rounded at rest.
const speedRounding = 0.05

// steerPerStep, in radians, keeps quick steering within what one step of the
// integrator can follow. The solver would otherwise turn by its error.
const steerPerStep = 0.8

// Load writes the program about a guess, whose knots it keeps. warm, if not
// nil, is an earlier solution, and the guess's interval k continues its
// interval sources[k].
func (p *Program) Load(task Task, guess traj.Trajectory, warm *Memory, sources []int) {
	p.task, p.t, p.warm = task, task.Transcription, warm
	p.revisions, p.marks = 0, guess.Marks
	p.arena.Reset()
	p.factory.Reset()
	p.views.Reset()
	p.blocks.Reset()
	p.States, p.Inputs, p.Functions = p.t.states(), p.t.end-p.t.states(), p
	p.Stages, p.Frames = p.Stages[:0], p.Frames[:0]
	p.attachKernels()
	p.spans = slices.Grow(p.spans[:0], len(guess.U))[:len(guess.U)]
	p.markWaits(guess)
	p.chooseScales(guess)
	for k := range guess.T {
		p.Stages = append(p.Stages, nlp.NewStage(&p.arena, p.States, p.Inputs))
		p.loadStage(k, guess)
	}
	if p.t.hasMovers && !p.t.published {
		p.keepPassingOrder(guess)
	}
	p.boundRoute(guess)
	for k := range p.spans {
		p.loadSpan(k, sources)
	}
	p.allowFor(guess)
	p.limitRoom(guess)
	p.Evaluate()
	p.addFixedBlocks()
	p.addRouteBlocks(p.marks)
	p.Revise()
	p.warm = nil
}

func (p *Program) attachKernels() {
	p.stageRegisters.attach(p.t.stage)
	for len(p.movingRegisters) < len(p.t.moving) {
		p.movingRegisters, p.movingViews = append(p.movingRegisters, kernelRegisters{}), append(p.movingViews, nil)
	}
	for body, k := range p.t.moving {
		p.movingRegisters[body].attach(k)
		p.movingViews[body] = p.movingViews[body][:0]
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
		if p.Scale[i] = world.HalfRange(state); slices.Contains(w.Position, i) {
			p.Scale[i] = size
		}
	}
	for i, input := range w.Model.Inputs {
		p.Scale[p.t.step+1+i] = world.HalfRange(input)
	}
	if p.Scale[p.t.step] = step; p.t.hasClock {
		p.Scale[p.t.clock()] = 4 * step
	}
	p.RowScale, p.near, p.cornerBlend = size, nearShare*size, blendShare*step

	p.speed = stride / step
	p.costScale = 1 / (step * p.costRate())
	if p.warm != nil {
		p.costScale = p.warm.costScale
	}
	p.penalty = avoid.Penalty{Linear: slackPrice / size}
	if p.task.Intrusive {
		// A linear price alone cannot tell a little overlap on both sides from twice as much on one.
		p.penalty = avoid.Penalty{Linear: slackPrice / size / 100, Quadratic: 10 * slackPrice / (size * size)}
	} else if p.task.Overshoot > 0 {
		p.penalty = p.overshootPenalty()
	}
}

// costRate is the typical cost of a second.
func (p *Program) costRate() float64 {
	w := p.task.World
	if rate := max(w.TimeWeight, slices.Max(w.Effort), p.task.OwnCost) + (w.DistanceWeight+w.ReverseWeight/2)*p.speed; rate > 0 {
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
	if t.published {
		// One step serves all, within half of its guess either way, as in the paper.
		step := guess.Duration() / float64(len(guess.U))
		if stage.Z[t.step] = step; k == 0 {
			stage.Lower[t.step], stage.Upper[t.step] = step/2, step*3/2
		}
		p.boundPosition(stage)
	}
	if k == len(guess.U) {
		return
	}
	if step := guess.T[k+1] - guess.T[k]; !t.published {
		stage.Z[t.step], stage.Lower[t.step], stage.Upper[t.step] = step, shortestStep*step, longestStep*step
	}
	for i, input := range model.Inputs {
		at := t.step + 1 + i
		stage.Z[at] = guess.U[k][i]
		stage.Lower[at], stage.Upper[at] = input.Limits()
	}
	if input := p.task.World.Traits.Find(motion.SteerRate); input >= t.modelStates && !t.published {
		rate := t.step + 1 + input - t.modelStates
		fastest := max(steerPerStep/stage.Z[t.step], math.Abs(stage.Z[rate]))
		narrow(stage, rate, -fastest, fastest)
	}
}

// boundPosition applies the scene's bounds at a knot only, as the paper does.
func (p *Program) boundPosition(stage *nlp.Stage) {
	w := p.task.World
	if !w.Bounded {
		return
	}
	low, high := [3]float64{w.Min.X, w.Min.Y, w.Min.Z}, [3]float64{w.Max.X, w.Max.Y, w.Max.Z}
	for axis, i := range w.Position {
		narrow(stage, i, low[axis], high[axis])
	}
}

func fix(stage *nlp.Stage, i int, value float64) {
	stage.Z[i], stage.Lower[i], stage.Upper[i] = value, value, value
}

func narrow(stage *nlp.Stage, i int, low, high float64) {
	stage.Lower[i], stage.Upper[i] = max(stage.Lower[i], low), min(stage.Upper[i], high)
}

func (p *Program) loadSpan(k int, sources []int) {
	s, step := &p.spans[k], p.Stages[k].Z[p.t.step]
	*s = span{views: s.views[:0], moving: s.moving[:0], screenedAt: math.Inf(-1), longestStep: math.Inf(1), guessedStep: step, waits: s.waits}
	s.parameters[costScaleParameter], s.parameters[nominalStepParameter] = p.costScale, step
	s.parameters[speedRoundingParameter] = speedRounding * max(p.speed, traj.StandingSpeed)
	s.parameters[stepStiffnessParameter] = stepStiffness * p.costRate() / step
	if s.parameters[runningParameter] = 1; s.waits {
		p.holdStill(k)
	}
	for body, layout := range p.t.layouts {
		s.views = append(s.views, p.newView(k, body, layout.Features(), nil))
	}
	if features := p.t.constraints + p.t.innerConstraints; features > 0 {
		s.views = append(s.views, p.newView(k, 0, features, nil))
	}
	p.addBulgeViews(k)
	if p.warm != nil {
		p.recallStage(k, sources[k])
	}
}
