package rule

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/line"
)

// The led point is sampled a few times in each interval. A sample's foot slides along the line, but only near
// where the guess has it, which keeps the order where the line crosses itself. The sample that is nearest to
// a corner is pinned to that, or nothing would keep the solver from cutting it between two.

const (
	lineSamples = 4 // in an interval, the last at its end
	// The cost is the distance, so that the point leaves the line only where it must. It is rounded over this share of the Scale.
	lineRounding = 0.02
	// The rows leave this share of the corridor for the motion between samples, up to so many metres.
	corridorReserve, mostReserve = 0.15, 0.01
)

// The parameters of both functions: the led point, one that is their own, and then those of each sample.
const (
	ownParameter, firstSample = 3, 4
	// A sample has its foot, the tangent there, and its price for each second of the interval and in all.
	footAt, tangentAt, priceAt, pinAt, perSample = 0, 3, 6, 7, 8
)

// follow leads a point along a line.
type follow struct{ world.Follow }

func newFollow(w *world.World) Rule {
	if w.Follow.Line == nil {
		return nil
	}
	return follow{w.Follow}
}

func (f follow) Guide(p *search.Problem) { p.Follow = f.Follow }

// lineSample is the places between which a sample's foot lies, and what each metre from that costs.
type lineSample struct {
	from, to, price, pin float64
	// The foot of the last point is kept, since the cost, the rows and their derivatives all ask for it.
	point geom.Vec
	foot  line.Foot
	known bool
}

// leading is the ocp.Lookup of one program.
type leading struct {
	world.Follow
	evaluator *dynamics.Evaluator
	samples   []lineSample // the start, and then those of each interval
	own       float64
	end       []float64
}

// Load charges for the distance up to the line's end, and holds it within the corridor from where the guess is in that.
func (f follow) Load(b *ocp.Builder) ocp.Reviser {
	w, guess := b.World(), b.Guess()
	cost := &leading{Follow: f.Follow, evaluator: w.System.Evaluator(), own: lineRounding * f.Scale, end: make([]float64, len(w.Start))}
	track := []geom.Vec{w.Led(cost.evaluator, guess.X[0])}
	for k, u := range guess.U {
		points := cost.points(w, guess.X[k], guess.X[k+1], u, guess.T[k+1]-guess.T[k])
		track = append(track, points[:]...)
	}
	feet := f.Line.Trace(f.Begin(track[0]), track)
	cost.samples = f.sample(w, track, feet, guess.Duration())
	rows := *cost
	rows.own = f.Within - min(corridorReserve*f.Within, mostReserve)
	joined := slices.IndexFunc(feet, func(foot line.Foot) bool { return foot.Distance <= f.Within })
	for k := range b.Intervals() {
		if b.Charge(k, 0, straying{}, cost); f.IsRule() && k*lineSamples >= joined {
			b.Require(k, 1, corridor{}, &rows)
		}
	}
	return gearChange(0).Load(b) // or it would shunt at a corner to gain a moment
}

// sample gives each point of the guess's track its part of the line.
func (f follow) sample(w *world.World, track []geom.Vec, feet []line.Foot, seconds float64) []lineSample {
	samples, price, travel := make([]lineSample, len(track)), f.Price()*w.SecondWeight(), 0.0
	for i, foot := range feet {
		step := track[min(i+1, len(track)-1)].Sub(track[max(i-1, 0)]).Norm() / 2
		slide := 4*f.Scale + 3*lineSamples*step
		samples[i], travel = lineSample{from: foot.Place - slide, to: foot.Place + slide, price: price / lineSamples}, travel+step
	}
	// A pin pulls as a Scale's way does, which is more than the way there and back would save.
	pin, from, pinned := price*f.Scale*seconds/max(travel, f.Scale), 0.0, 0
	for _, corner := range slices.Concat(f.Line.CornersIn(feet[0].Place, f.Line.Length()), []float64{f.Line.Length()}) {
		i := pinned + nearestTo(f.Line.At(corner), corner, track[pinned:], feet[pinned:])
		if corner == f.Line.Length() && track[len(track)-1].Sub(f.Line.At(corner)).Norm() <= min(f.Within, f.Scale) && feet[i].Distance <= f.Scale {
			// The goal is the end. Within its region the vehicle may stop where it likes.
			i, pin = max(i, len(track)-1), 0
		}
		for j := pinned + 1; j < i; j++ {
			samples[j].from, samples[j].to = min(max(samples[j].from, from), corner), min(samples[j].to, corner)
		}
		if i > pinned {
			samples[i].from, samples[i].to, samples[i].pin = corner, corner, pin
		}
		from, pinned = corner, i
	}
	for j := pinned + 1; j < len(samples); j++ { // the way on to the goal is free
		samples[j] = lineSample{from: from, to: from}
	}
	return samples
}

// nearestTo returns the point of a track that passes nearest to a place of the line.
func nearestTo(at geom.Vec, place float64, track []geom.Vec, feet []line.Foot) int {
	i := 0
	for i+1 < len(feet) && feet[i].Place < place {
		i++
	}
	for _, way := range [2]int{-1, 1} {
		for i+way >= 0 && i+way < len(track) && track[i+way].Sub(at).Norm() < track[i].Sub(at).Norm() {
			i += way
		}
	}
	return i
}

// points returns the samples of an interval, from the cubic that matches the point and its velocity at both knots.
func (l *leading) points(w *world.World, first, last, u []float64, seconds float64) (points [lineSamples]geom.Vec) {
	var controls [4]geom.Vec
	for i, x := range [2][]float64{first, last} {
		at, velocity := l.evaluator.PointMotion(x, u, w.Follow.Point)
		controls[3*i], controls[1+i] = at, at.Add(velocity.Scale(float64(1-2*i)*seconds/3))
	}
	for j := range points {
		for i, weight := range bernstein(j) {
			points[j] = points[j].Add(controls[i].Scale(weight))
		}
	}
	return points
}

// bernstein returns the weights of a cubic's control points in a sample.
func bernstein(sample int) [4]float64 {
	t := float64(sample+1) / lineSamples
	s := 1 - t
	return [4]float64{s * s * s, 3 * s * s * t, 3 * s * t * t, t * t * t}
}

// Parameters implements ocp.Lookup.
func (l *leading) Parameters(b *ocp.Builder, k int, into []float64) {
	l.evaluator.Advance(b.State(k), b.Input(k), b.Seconds(k), 1, l.end)
	copy(into, []float64{l.Point.X, l.Point.Y, l.Point.Z, l.own})
	for j, p := range l.points(b.World(), b.State(k), l.end, b.Input(k), b.Seconds(k)) {
		s := &l.samples[1+k*lineSamples+j]
		if !s.known || p != s.point {
			s.point, s.foot, s.known = p, l.Line.Nearest(p, s.from, s.to), true
		}
		foot := s.foot
		copy(into[firstSample+j*perSample:], []float64{foot.X, foot.Y, foot.Z, foot.Tangent.X, foot.Tangent.Y, foot.Tangent.Z, s.price, s.pin})
	}
}

// eachSample visits the samples' squared distances from the line, each with its parameters.
func eachSample(in ocp.Interval, parameters []sym.Expr, visit func(squared sym.Expr, own []sym.Expr)) {
	controls := in.PointWay(parameters[:ownParameter])
	for j := range lineSamples {
		own := parameters[firstSample+j*perSample:]
		var squared, along sym.Expr
		for axis := range in.World().Dim {
			offset := own[footAt+axis].Neg()
			for i, weight := range bernstein(j) {
				offset = offset.Add(controls[i][axis].Scale(weight))
			}
			squared, along = squared.Add(offset.Mul(offset)), along.Add(offset.Mul(own[tangentAt+axis]))
		}
		visit(squared.Sub(along.Mul(along)), own)
	}
}

// straying is the cost of the distance from the line. Its own parameter is the rounding.
type straying struct{}

// Parameters implements ocp.Function.
func (straying) Parameters() int { return firstSample + lineSamples*perSample }

// Express implements ocp.Function.
func (straying) Express(in ocp.Interval, parameters []sym.Expr) []sym.Expr {
	rounding, sum := parameters[ownParameter], sym.Expr{}
	eachSample(in, parameters, func(squared sym.Expr, own []sym.Expr) {
		distance := squared.Add(rounding.Mul(rounding)).Apply(sym.OpSqrt).Sub(rounding)
		sum = sum.Add(distance.Mul(own[priceAt].Mul(in.Seconds()).Add(own[pinAt])))
	})
	return []sym.Expr{sum}
}

// corridor is about the metres that each sample has left. Its own parameter is the radius.
type corridor struct{ straying }

// Express implements ocp.Function.
func (corridor) Express(in ocp.Interval, parameters []sym.Expr) (rows []sym.Expr) {
	radius := parameters[ownParameter]
	eachSample(in, parameters, func(squared sym.Expr, _ []sym.Expr) {
		// Unlike the square, this is no steeper far outside than at the edge.
		rows = append(rows, radius.Scale(math.Sqrt2).Sub(squared.Add(radius.Mul(radius)).Apply(sym.OpSqrt)))
	})
	return rows
}
