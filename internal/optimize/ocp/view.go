package ocp

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/optimize/avoid"
	"github.com/obca/obca/internal/optimize/nlp"
)

// view is a frame: some functions of one interval, and the blocks that constrain them.
type view struct {
	nlp.Frame
	blocks []*block

	// These are set unless its values come from the stage's kernel.
	batch    *batch
	lookup   Lookup
	use      use
	term, id int
	total    int // the place in z of the sum that it adds to

	// These are for a view of a body's control poses.
	body int
	held []held
	// screened is the features when near pairs were last looked for, if they have been.
	screened    []float64
	wasScreened bool
	moved       bool // it is being screened now
}

// key names a block within its interval. Those of groups may share one, whose id is a cluster with a member in the group.
type key struct {
	term int // a place among the program's
	// id is the term's own. For a body's part and an obstacle's, it is the place of the latter.
	id             int
	body, bodyPart int
}

type block struct {
	nlp.Block
	key
	separator avoid.Separator // nil unless it keeps two shapes apart
	obstacle  geom.Convex
}

func (p *Program) newView(k, body, features int) *view {
	v := p.views.Next()
	frame := nlp.NewFrame(&p.arena, k, features, p.t.end)
	frame.Blocks = v.Blocks[:0]
	*v = view{Frame: frame, body: body, blocks: v.blocks[:0], held: v.held[:0], screened: p.arena.Vector(features)}
	p.Frames = append(p.Frames, &v.Frame)
	return v
}

// bodyViews has each body's control poses over interval k.
func (p *Program) bodyViews(k int) []*view { return p.spans[k].views[:len(p.t.layouts)] }

func (v *view) has(k key) bool {
	return slices.ContainsFunc(v.blocks, func(b *block) bool { return b.key == k })
}

// keyOf names a block of the present term.
func (p *Program) keyOf(id int) key { return key{term: p.term, id: id} }

func (p *Program) addBlock(v *view, k key, rows nlp.Rows) *block {
	b := p.blocks.Next()
	*b = block{Block: nlp.NewBlock(&p.arena, rows), key: k}
	v.blocks, v.Blocks = append(v.blocks, b), append(v.Blocks, &b.Block)
	return b
}

// rulePenalty prices the slack of a row that must hold even where a margin has to give way.
func (p *Program) rulePenalty() avoid.Penalty {
	return avoid.Penalty{Linear: 10 * slackPrice / p.RowScale}
}

func (p *Program) addFloor(v *view, id int, floor avoid.Floor) {
	if floor.Penalty.Linear == 0 {
		floor.Penalty = p.rulePenalty()
	}
	rows := p.factory.Keep(floor)
	b := p.addBlock(v, p.keyOf(id), rows)
	rows.Start(b.Multipliers)
	p.recallMultipliers(v, b)
}

// aim sets the pair's normal, and returns its gap.
func (p *Program) aim(v *view, pair *avoid.Pair) float64 {
	gap := pair.Aim(v.Features, pair.Margin+p.reach)
	if gap < 0 && v.wasScreened {
		// The last step ran into it. The way out is the way it came in.
		pair.Aim(v.screened, math.Inf(1))
	}
	return gap
}

// separate adds the block for a pair that has been aimed.
func (p *Program) separate(v *view, k key, pair avoid.Pair, gap float64, formulation avoid.Formulation) {
	saved := p.recallPlane(v, k, &pair, gap)
	rows := p.factory.Separate(pair, formulation)
	b := p.addBlock(v, k, rows)
	b.separator, b.obstacle = rows, pair.Obstacle
	rows.Start(v.Features, b.Locals, b.Multipliers)
	if saved != nil {
		p.inherit(b, saved)
	}
}

// noteMove reports whether a view must be screened in this revision.
func (p *Program) noteMove(v *view) bool {
	if !v.moved && p.hasMoved(v) {
		v.moved, p.moved = true, append(p.moved, v)
	}
	return v.moved
}

// hasMoved reports whether the body may have used up the room that pairs without a block had.
func (p *Program) hasMoved(v *view) bool {
	if !v.wasScreened {
		return true
	}
	layout, lever := p.t.layouts[v.body], p.task.World.Bodies[v.body].Reach
	width, limit := layout.Width(), 0.8*p.reach
	for was, now := v.screened, v.Features; len(was) > 0; was, now = was[width:], now[width:] {
		shift, turn := squaredDistance(was[:layout.Dim], now), squaredDistance(was[layout.Dim:width], now[layout.Dim:])
		if math.Sqrt(shift)+lever*math.Sqrt(turn) > limit {
			return true
		}
	}
	return false
}

func squaredDistance(a, b []float64) (sum float64) {
	b = b[:len(a)]
	for i, value := range a {
		sum += (b[i] - value) * (b[i] - value)
	}
	return sum
}

// markScreened follows a revision.
func (v *view) markScreened() {
	copy(v.screened, v.Features)
	v.wasScreened, v.moved = true, false
}

// eachBlock visits the blocks of interval k.
func (p *Program) eachBlock(k int, visit func(*block)) {
	for _, views := range [2][]*view{p.spans[k].views, p.spans[k].added} {
		for _, v := range views {
			for _, b := range v.blocks {
				visit(b)
			}
		}
	}
}
