package drive

import (
	"maps"
	"math"
	"slices"

	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
	"github.com/obca/obca/vehicle"
)

// Reserve is what a plan leaves unused, so that feedback has something to correct with.
type Reserve struct {
	// Margin, in metres, is added to the scenario's.
	Margin float64
	// Limits is the share of each limit that is held back. Half as much is held back of a speed.
	Limits float64
}

const (
	// The reserve of margin is this many standard deviations of the filtered place of the vehicle's corners,
	// and at least this share of its size.
	reserveDeviations, leastReserve = 3.5, 0.005
	// The reserve of the limits covers a model that is a little wrong, grows with the reserve of margin
	// for each vehicle length, and has a ceiling.
	leastLimitReserve, limitReserveGrowth, mostLimitReserve = 0.1, 1.5, 0.35
	// The last resort keeps the scenario's margin, or this share of the reserve if that is more.
	lastResort = 0.8
)

func newReserve(k *kinematics, o Options) Reserve {
	margin := max(reserveDeviations*cruisingSpread(k, o), leastReserve*k.Size)
	return Reserve{Margin: margin, Limits: min(leastLimitReserve+limitReserveGrowth*margin/k.Size, mostLimitReserve)}
}

// margins lists the margins to plan with, the widest first.
func (r Reserve) margins(own float64) [3]float64 {
	least := max(own, lastResort*r.Margin)
	return [3]float64{own + r.Margin, (own + r.Margin + least) / 2, least}
}

// derated returns the vehicle with its limits drawn in.
func (r Reserve) derated(given scenario.Vehicle, v *Vehicle) scenario.Vehicle {
	drawIn := func(name string, rest, low, high float64) (float64, float64) {
		i, share := v.world.State(name), 1-r.Limits
		if i >= 0 && v.Moving[i] {
			share = 1 - r.Limits/2
		} else if slices.Contains(v.world.Position, i) {
			share = 1
		}
		rest = clamp(rest, low, high)
		low, high = rest+share*(low-rest), rest+share*(high-rest)
		if i >= 0 && !v.world.Goal.Free[i] { // a goal at full lock must stay within reach
			return min(low, v.world.Goal.State[i]), max(high, v.world.Goal.State[i])
		}
		return low, high
	}
	given.Limits = maps.Clone(given.Limits)
	for name, limit := range given.Limits {
		limit.Min, limit.Max = drawIn(name, 0, limit.Min, limit.Max)
		given.Limits[name] = limit
	}
	if given.Equations != nil {
		q := *given.Equations
		q.States, q.Inputs, given.Equations = slices.Clone(q.States), slices.Clone(q.Inputs), &q
		for i, state := range q.States {
			if state.Limit != nil {
				low, high := drawIn(state.Name, 0, state.Limit.Min, state.Limit.Max)
				q.States[i].Limit = &scenario.Range{Min: low, Max: high}
			}
		}
		for j, input := range q.Inputs {
			q.Inputs[j].Limit.Min, q.Inputs[j].Limit.Max = drawIn(input.Name, input.Rest, input.Limit.Min, input.Limit.Max)
		}
	}
	if given.Custom != nil {
		model := *given.Custom
		model.States, model.Inputs, given.Custom = slices.Clone(model.States), slices.Clone(model.Inputs), &model
		for _, variables := range [2][]vehicle.Variable{model.States, model.Inputs} {
			for i, old := range variables {
				variables[i].Min, variables[i].Max = drawIn(old.Name, old.Rest, old.Min, old.Max)
			}
		}
	}
	return given
}

// apply returns the variant of a derated world that plans from x, with a margin and a share of the other reserves.
func (r Reserve) apply(w *world.World, v *Vehicle, x []float64, margin, share float64) *world.World {
	q := w.Query
	q.Margin, q.Start, q.Goal.State = margin, slices.Clone(x), slices.Clone(q.Goal.State)
	for i, state := range w.Model.States {
		low, high := state.Limits()
		q.Start[i], q.Goal.State[i] = clamp(q.Start[i], low, high), clamp(q.Goal.State[i], low, high)
	}
	// A quickest plan ends at the near edge of the goal region, and has to be twice the reserve inside.
	inside := 2 * share * r.Margin
	q.Goal.Tolerance = drawnIn([]world.Target{q.Goal}, inside, v.Size)[0].Tolerance
	q.Via, q.Goals = drawnIn(q.Via, inside, v.Size), drawnIn(q.Goals, inside, v.Size)
	q.Follow = narrowed(w, share*r.Margin)
	if w.Bounded && len(w.Position) == 2 {
		narrow := func(low, high *float64, i int) {
			by := math.Min(share*r.Margin, (*high-*low)/4)
			from, to := min(*low+by, q.Start[i]), max(*high-by, q.Start[i])
			for _, t := range slices.Concat(q.Via, q.Targets()) {
				at := clamp(t.State[i], *low, *high)
				if !t.Free[i] {
					from, to = min(from, at), max(to, at)
				}
			}
			*low, *high = from, to
		}
		lo, hi := w.Min, w.Max
		narrow(&lo.X, &hi.X, w.Position[0])
		narrow(&lo.Y, &hi.Y, w.Position[1])
		w = w.Among(w.Within(lo, hi))
	}
	return w.For(w.WithArticulation(w.WithReserve(share*r.Limits, share*r.Margin))).Asking(q)
}
