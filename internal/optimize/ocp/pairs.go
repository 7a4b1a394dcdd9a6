package ocp

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/optimize/avoid"
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/index"
)

// view is a frame: a body over one interval, as the still or one moving obstacle sees it.
type view struct {
	nlp.Frame
	body   int
	motion *world.Motion
	blocks []*block
	held   []held
	// screened is the features when near pairs were last looked for, if they have been.
	screened    []float64
	wasScreened bool
}

// key names a block within its interval. Those of groups may share one, whose part is a cluster with a member in the group.
type key struct {
	body, bodyPart, part int
	preferred            bool // it keeps the preferred margin
}

// Parts below 0 are not obstacles. The bounds' faces and the states' bulges count down from their first.
const (
	constraintPart      = -1
	innerConstraintPart = -2
	regionPart          = -3
	firstFace           = -4
	firstBulge          = firstFace - 6
)

type block struct {
	nlp.Block
	key
	separator avoid.Separator // nil unless it keeps two shapes apart
	obstacle  geom.Convex
}

func (p *Program) newView(k, body, features int, motion *world.Motion) *view {
	v := p.views.Next()
	frame := nlp.NewFrame(&p.arena, k, features, p.t.end)
	frame.Blocks = v.Blocks[:0]
	*v = view{Frame: frame, body: body, motion: motion, blocks: v.blocks[:0], held: v.held[:0], screened: p.arena.Vector(features)}
	p.Frames = append(p.Frames, &v.Frame)
	return v
}

func (v *view) has(k key) bool {
	return slices.ContainsFunc(v.blocks, func(b *block) bool { return b.key == k })
}

func (p *Program) addBlock(v *view, k key, rows nlp.Rows) *block {
	b := p.blocks.Next()
	*b = block{Block: nlp.NewBlock(&p.arena, rows), key: k}
	v.blocks, v.Blocks = append(v.blocks, b), append(v.Blocks, &b.Block)
	return b
}

func (p *Program) addFloor(v *view, part int, floor avoid.Floor) {
	if floor.Penalty.Linear == 0 {
		floor.Penalty = avoid.Penalty{Linear: 10 * slackPrice / p.RowScale}
	}
	rows := p.factory.Keep(floor)
	b := p.addBlock(v, key{part: part}, rows)
	rows.Start(b.Multipliers)
	p.recallMultipliers(v, b)
}

// addFixedBlocks adds the model's constraints.
func (p *Program) addFixedBlocks() {
	for k := 0; p.t.constraints > 0 && k < len(p.spans); k++ {
		p.addFloor(p.spans[k].views[len(p.t.layouts)], constraintPart, avoid.Floor{Stride: 1, Count: p.t.constraints, Sign: -1})
	}
	for k := 0; p.t.innerConstraints > 0 && k < len(p.spans); k++ {
		floor := avoid.Floor{First: p.t.constraints, Stride: 1, Count: p.t.innerConstraints, Sign: -1, Penalty: avoid.Penalty{Linear: bulgePrice}}
		p.addFloor(p.spans[k].views[len(p.t.layouts)], innerConstraintPart, floor)
	}
}

// Revise adds a block for each pair that has come near, relaxes the steps'
// springs, and reports whether the program has changed. The functions' values must be current, and stay so.
func (p *Program) Revise() bool {
	before := p.blocks.Used()
	for k := range p.spans {
		if k == 0 && p.t.published {
			continue // its one pose is the start
		}
		s, movedAny := &p.spans[k], false
		for _, v := range s.views[:len(p.t.layouts)] {
			if p.hasMoved(v) {
				p.screenStill(v)
				movedAny = true
			}
		}
		p.screenBulges(s)
		if p.t.hasMovers {
			p.screenMoving(k, movedAny)
		}
	}
	return p.relaxSprings() || p.blocks.Used() > before
}

// reach is how far from the margin a pair may be and still get a block.
func (p *Program) reach() float64 {
	if p.t.published {
		return math.Inf(1)
	}
	return p.near
}

// hasMoved reports whether the body may have used up the room that pairs without a block had.
func (p *Program) hasMoved(v *view) bool {
	if !v.wasScreened {
		return true
	}
	layout, lever := p.t.layouts[v.body], p.task.World.Bodies[v.body].Reach
	width, limit := layout.Width(), 0.8*p.reach()
	for first := 0; first < len(v.screened); first += width {
		var shift, turn float64
		for i, was := range v.screened[first : first+width] {
			if change := v.Features[first+i] - was; i < layout.Dim {
				shift += change * change
			} else {
				turn += change * change
			}
		}
		if math.Sqrt(shift)+lever*math.Sqrt(turn) > limit {
			return true
		}
	}
	return false
}

func (v *view) markScreened() {
	copy(v.screened, v.Features)
	v.wasScreened = true
}

// sweptBox holds a body part at the view's first and last control poses, grown by room.
func (p *Program) sweptBox(v *view, part geom.Convex, room float64) (lo, hi geom.Vec) {
	layout := p.t.layouts[v.body]
	lo, hi = geom.Bounds(part, layout.Pose(v.Features, 0))
	lo2, hi2 := geom.Bounds(part, layout.Pose(v.Features, layout.Controls-1))
	return geom.Vec{X: min(lo.X, lo2.X) - room, Y: min(lo.Y, lo2.Y) - room, Z: min(lo.Z, lo2.Z) - room},
		geom.Vec{X: max(hi.X, hi2.X) + room, Y: max(hi.Y, hi2.Y) + room, Z: max(hi.Z, hi2.Z) + room}
}

func (p *Program) screenStill(v *view) {
	w := p.task.World
	for bodyPart, shape := range w.Bodies[v.body].Parts {
		lo, hi := p.sweptBox(v, shape, p.widestMargin()+p.reach())
		p.candidates = w.Obstacles.Near(lo, hi, p.candidates[:0])
		clusters := p.candidates[:0]
		for _, part := range p.candidates {
			if w.Obstacles.All[part].Cluster != nil {
				clusters = append(clusters, part)
			} else {
				p.consider(v, bodyPart, part)
			}
		}
		if len(clusters) > 0 {
			p.screenClusters(v, bodyPart, clusters)
		}
	}
	if v.body == 0 && w.Bounded && !p.t.published {
		p.screenBounds(v)
	}
	v.markScreened()
}

func (p *Program) screenBounds(v *view) {
	w, layout := p.task.World, p.t.layouts[0]
	levels := [6]float64{w.Min.X, w.Max.X, w.Min.Y, w.Max.Y, w.Min.Z, w.Max.Z}
	for face, level := range levels[:2*w.Dim] {
		floor := avoid.Floor{First: face / 2, Stride: layout.Width(), Count: layout.Controls, Sign: float64(1 - 2*(face%2)), Level: level}
		if floor.Gap(v.Features) < p.reach() && !v.has(key{part: firstFace - face}) {
			p.addFloor(v, firstFace-face, floor)
		}
	}
}

// screenMoving gives a view to each moving obstacle that comes near interval k.
func (p *Program) screenMoving(k int, moved bool) {
	w, s, z := p.task.World, &p.spans[k], p.Stages[k].Z
	time, step := z[p.t.clock()], z[p.t.step]
	if moved || math.Abs(time-s.screenedAt) > p.cornerBlend {
		s.screenedAt = time
		for _, i := range w.Obstacles.Moving {
			for body := range w.Bodies {
				if part := &w.Obstacles.All[i]; p.mayMeet(s.views[body], part, time-step, time+2*step) {
					p.ensureMovingView(k, body, part.Motion)
				}
			}
		}
	}
	for _, v := range s.moving {
		if !p.hasMoved(v) {
			continue
		}
		for _, i := range w.Obstacles.Moving {
			for bodyPart := 0; w.Obstacles.All[i].Motion == v.motion && bodyPart < len(w.Bodies[v.body].Parts); bodyPart++ {
				p.consider(v, bodyPart, i)
			}
		}
		v.markScreened()
	}
}

// mayMeet compares bounding spheres, with the obstacle anywhere it goes between two times.
func (p *Program) mayMeet(v *view, part *world.Part, from, to float64) bool {
	layout := p.t.layouts[v.body]
	first, last := layout.Pose(v.Features, 0).T, layout.Pose(v.Features, layout.Controls-1).T
	if own := (index.Box{Lo: first, Hi: first}); own.Gap(&index.Box{Lo: part.Lo, Hi: part.Hi}) > p.task.World.Bodies[v.body].Reach+last.Sub(first).Norm()+p.widestMargin()+2*p.reach() {
		return false // it never comes near
	}
	lo, hi := geom.Bounds(part.Shape, geom.Identity())
	centre := lo.Add(hi).Scale(0.5)
	room := p.task.World.Bodies[v.body].Reach + last.Sub(first).Norm() + hi.Sub(lo).Norm()/2 + p.widestMargin() + max(part.Extra, 0) + 2*p.reach()
	const samples = 4
	at := part.Pose(from).Apply(centre)
	for i := 1.0; i <= samples; i++ {
		next := part.Pose(from + (to-from)*i/samples).Apply(centre)
		if at.Sub(first).Norm() < room+next.Sub(at).Norm() {
			return true
		}
		at = next
	}
	return false
}

func (p *Program) ensureMovingView(k, body int, motion *world.Motion) {
	s := &p.spans[k]
	if slices.ContainsFunc(s.moving, func(v *view) bool { return v.body == body && v.motion == motion }) {
		return
	}
	s.moving = append(s.moving, p.newView(k, body, p.t.layouts[body].Features(), motion))
	p.movingViews[body] = append(p.movingViews[body], s.moving[len(s.moving)-1])
	p.evaluateMoving(body, s.moving[len(s.moving)-1:])
}

// consider adds the blocks for a part of the view's body and one of an obstacle, if they are near and have none.
func (p *Program) consider(v *view, bodyPart int, place int32) {
	part := &p.task.World.Obstacles.All[place]
	demands, n := p.demands(part.Extra)
	for i := n - 1; i >= 0; i-- { // the widest first
		k := key{v.body, bodyPart, int(place), demands[i].preferred}
		if v.has(k) {
			continue
		}
		pair := p.pairFor(v, bodyPart, demands[i])
		pair.Obstacle = part.Shape
		gap := p.aim(v, &pair)
		if gap > pair.Margin+p.reach() {
			return
		}
		p.separate(v, k, pair, gap)
	}
}

// aim sets the pair's normal, and returns its gap.
func (p *Program) aim(v *view, pair *avoid.Pair) float64 {
	gap := pair.Aim(v.Features, pair.Margin+p.reach())
	if gap < 0 && v.wasScreened {
		// The last step ran into it. The way out is the way it came in.
		pair.Aim(v.screened, math.Inf(1))
	}
	return gap
}

// separate adds the block for a pair that has been aimed.
func (p *Program) separate(v *view, k key, pair avoid.Pair, gap float64) {
	formulation := p.task.Formulation
	if atEnd, crowded := p.task.Crowded[k.part]; k.preferred {
		formulation = avoid.Planes // the paper's distance form has no slack
	} else if crowded {
		pair.Margin = min(pair.Margin, max(atEnd, gap))
	}
	saved := p.recallPlane(v, k, &pair, gap)
	rows := p.factory.Separate(pair, formulation)
	b := p.addBlock(v, k, rows)
	b.separator, b.obstacle = rows, pair.Obstacle
	rows.Start(v.Features, b.Locals, b.Multipliers)
	if saved != nil {
		p.inherit(b, saved)
	}
}

// eachBlock visits the blocks of interval k.
func (p *Program) eachBlock(k int, visit func(*block)) {
	for _, views := range [2][]*view{p.spans[k].views, p.spans[k].moving} {
		for _, v := range views {
			for _, b := range v.blocks {
				visit(b)
			}
		}
	}
}

// Plane is a separating plane's unit normal and the point where it touches the obstacle, in the obstacle's frame.
type Plane struct {
	Interval, Part int
	Normal, Point  geom.Vec
}

// Planes lists the current separating planes.
func (p *Program) Planes() (planes []Plane) {
	for k := range p.spans {
		p.eachBlock(k, func(b *block) {
			if b.separator != nil && !b.preferred {
				normal := b.separator.Direction(b.Locals)
				planes = append(planes, Plane{k, b.part, normal, b.obstacle.Support(normal)})
			}
		})
	}
	return planes
}

// Slack is the most by which a pair is allowed to miss its margin in interval k.
func (p *Program) Slack(k int) (worst float64) {
	p.eachBlock(k, func(b *block) {
		if b.separator != nil && !b.preferred {
			worst = max(worst, b.separator.Slack(b.Locals))
		}
	})
	return worst
}
