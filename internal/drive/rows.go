package drive

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/world"
)

// softRows are the linear rows value + slopes·z + excess ≥ 0, with one excess ≥ 0 that is paid for.
type softRows struct {
	nlp.Sparse
	block  nlp.Block
	price  float64 // of a unit of excess
	values []float64
	slopes [][]float64
}

// The prices are far above what tracking gains from a unit, so a row gives way only when it must.
const limitPrice, clearancePrice = 100, 30

func (s *softRows) reset(price float64) {
	s.price, s.values, s.slopes = price, s.values[:0], s.slopes[:0]
}

func (s *softRows) add(value float64, slopes []float64) {
	s.values, s.slopes = append(s.values, value), append(s.slopes, slopes)
}

// least is the lowest row at z without the excess, or 0 if none is lower.
func (s *softRows) least(z []float64) (least float64) {
	for i, value := range s.values {
		least = min(least, value+dot(s.slopes[i], z))
	}
	return least
}

// Size implements nlp.Rows.
func (s *softRows) Size() nlp.Size { return nlp.Size{Locals: 1, Inequalities: len(s.values) + 1} }

// Evaluate implements nlp.Rows.
func (s *softRows) Evaluate(z, excess, rows []float64) float64 {
	for i, value := range s.values {
		rows[i] = value + dot(s.slopes[i], z) + excess[0]
	}
	rows[len(s.values)] = excess[0]
	return s.price * excess[0]
}

// Linearize implements nlp.Rows. The slopes never change.
func (s *softRows) Linearize(_, _, gradient []float64) { gradient[0] = s.price }

// attach hands the rows to a frame, with an excess that satisfies them.
func (t *tracker) attach(s *softRows, frame *nlp.Frame) {
	if len(s.values) == 0 {
		return
	}
	s.Reset()
	for _, slopes := range s.slopes {
		for i, slope := range slopes {
			if slope != 0 {
				s.Slope(i, slope)
			}
		}
		s.Slope(nlp.Local(0), 1)
		s.EndRow()
	}
	s.Slope(nlp.Local(0), 1)
	s.EndRow()
	s.block = nlp.NewBlock(&t.arena, s)
	s.block.Locals[0] = trackerSettings.Barrier/s.price - s.least(frame.Features)
	s.block.Multipliers[len(s.values)] = s.price
	frame.Blocks = append(frame.Blocks, &s.block)
}

// setRows gives stage k its rows, linearised at x and u. The first state is given, so nothing holds it.
func (t *tracker) setRows(k int, r *reference, s *scene, x, u []float64, now float64) {
	stage, size, knot := &t.stages[k], t.n+t.m, r.knot(now)
	stage.limits.reset(limitPrice)
	stage.clearance.reset(clearancePrice)
	stage.kept = r.clearance[knot]
	t.addConstraints(&stage.limits, x, u)
	if k > 0 {
		t.addLimits(&stage.limits, x, r.gears[knot], r.pauses[knot])
		t.addObstacles(stage, s, x, min(now, r.guarded))
		t.addZones(&stage.limits, s.world, x, u, r.gears[knot])
		t.addSelf(&stage.limits, s.world, x)
	}
	blocks := stage.frame.Blocks[:0]
	stage.frame = nlp.NewFrame(&t.arena, k, size, size)
	stage.frame.Blocks = blocks
	for i := range size {
		stage.frame.Jacobian.Row(i)[i] = 1
	}
	t.attach(&stage.limits, &stage.frame)
	t.attach(&stage.clearance, &stage.frame)
	t.problem.Frames = append(t.problem.Frames, &stage.frame)
}

// addLimits holds the states within their limits, and the vehicle in the reference's gear, or at rest while that pauses.
func (t *tracker) addLimits(rows *softRows, x []float64, gear float64, pauses bool) {
	for i, value := range x {
		low, high := t.filter.limits(i)
		creep := creepShare * t.Scale[i] / 2
		if i == t.Gear && (gear > 0 || pauses) {
			low = max(low, -creep)
		}
		if i == t.Gear && (gear < 0 || pauses) {
			high = min(high, creep)
		}
		for side, room := range [2]float64{value - low, high - value} {
			if room < t.Scale[i] {
				slopes := t.arena.Vector(t.n)
				slopes[i] = float64(1 - 2*side)
				rows.add(room/t.units[i], slopes)
			}
		}
	}
}

// addConstraints adds the model's own constraints, each scaled to a slope of length 1.
func (t *tracker) addConstraints(rows *softRows, x, u []float64) {
	values := slices.Clone(t.Constraints(x, u))
	if len(values) == 0 {
		return
	}
	z, slopes := slices.Concat(x, u), newMatrix(len(values), t.n+t.m)
	for j, value := range z {
		step := differenceShare * t.Scale[j]
		z[j] += step
		for i, moved := range t.Constraints(z[:t.n], z[t.n:]) {
			slopes[i][j] = (values[i] - moved) / step * t.units[j]
		}
		z[j] = value
	}
	for i, row := range slopes {
		if length := math.Sqrt(dot(row, row)); length > negligible && finite(length+values[i]) {
			scaled := t.arena.Vector(len(row))
			addScaled(scaled, 1/length, row)
			rows.add(-values[i]/length, scaled)
		}
	}
}

const (
	// An obstacle gets rows if it is within this many units of length of the clearance to keep.
	nearUnits = 6
	// The distance between two flat sides has a kink where they are parallel. Measuring it with the body
	// tilted by this angle, each way, gives a row for each end of the side.
	tilt = 0.01
	// Only so many rows of a stage are kept, the tightest, so that a step's time is bounded on any map.
	mostRows = 12
)

// addObstacles adds the linearised signed distance to each obstacle that is near.
func (t *tracker) addObstacles(stage *trackedStage, s *scene, x []float64, now float64) {
	reach := stage.kept + nearUnits*t.length
	t.differentiatePoses(x)
	for b, body := range s.world.Bodies {
		for k, shape := range body.Parts {
			s.world.Exact.Around(body.Heights[k], shape, t.poses[b], now-s.time, reach, func(i int32) float64 {
				if part := &s.world.Exact.All[i]; part.Cluster != nil {
					t.addCluster(stage, b, shape, part, reach)
				} else {
					t.addObstacle(stage, b, shape, part, now-s.time, reach)
				}
				// Once the rows are full, only what is nearer than the loosest can displace one.
				stage.keepTightest()
				if len(stage.clearance.values) == mostRows {
					reach = min(reach, stage.kept+slices.Max(stage.clearance.values)*t.length)
				}
				return reach
			})
		}
	}
}

func (stage *trackedStage) keepTightest() {
	for rows := &stage.clearance; len(rows.values) > mostRows; {
		loosest := slices.Index(rows.values, slices.Max(rows.values))
		rows.values, rows.slopes = slices.Delete(rows.values, loosest, loosest+1), slices.Delete(rows.slopes, loosest, loosest+1)
	}
}

// addCluster adds the members that face the body at either tilt.
func (t *tracker) addCluster(stage *trackedStage, body int, shape geom.Convex, part *world.Part, reach float64) {
	facing := part.Facing(shape, t.poses[body].Mul(geom.PlanarPose(0, 0, -tilt)), reach)
	if facing != 0 {
		facing |= part.Facing(shape, t.poses[body].Mul(geom.PlanarPose(0, 0, tilt)), reach)
	}
	for i := range facing.All {
		member := part.Member(i)
		t.addObstacle(stage, body, shape, &member, 0, reach)
	}
}

func (t *tracker) addObstacle(stage *trackedStage, body int, shape geom.Convex, part *world.Part, time, reach float64) {
	pose, place := t.poses[body], part.Pose(time)
	if geom.SignedDistance(shape, pose, part.Shape, place).Distance > reach {
		return
	}
	var first geom.Vec
	for side, angle := range [2]float64{-tilt, tilt} {
		tilted := pose.Mul(geom.PlanarPose(0, 0, angle))
		apart := geom.SignedDistance(shape, tilted, part.Shape, place)
		point := tilted.Inverse().Apply(apart.OnA)
		if side == 1 && point.Sub(first).Norm() < t.length {
			return
		}
		first = point
		slopes := t.arena.Vector(t.n)
		for i := range slopes {
			slopes[i] = apart.Normal.Dot(t.slopes[i][body].Apply(point)) * t.units[i] / t.length
		}
		distance := apart.Distance + apart.Normal.Dot(pose.Apply(point).Sub(apart.OnA))
		stage.clearance.add((distance-stage.kept)/t.length, slopes)
	}
}
