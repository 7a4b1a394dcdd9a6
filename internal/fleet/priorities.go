package fleet

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/obca/obca/internal/failure"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/plan"
	"github.com/obca/obca/internal/verify"
)

// budgets are the shares of the usual budget that a vehicle's search among the others gets. A wrong
// order must fail quickly, so more is given only when every order has failed with less.
var budgets = [...]float64{0.02, 0.1, 0.5}

// The round with one budget ends after this many failures, and as many again for each vehicle.
const failuresPerRound, failuresPerVehicle = 8, 2

// fleet is one plan in progress.
type fleet struct {
	*Planner
	ctx      context.Context
	vehicles []*vehicle // in the members' order
	order    []*vehicle // by priority, where none has been learnt
	// budget is that of the present round. budgetAlone is what the time limit bought when the plan began,
	// and not when a worker came to the vehicle.
	budget, budgetAlone float64
	failures            int
	// conflicts remembers the verifier's answers. A nil entry means that the two routes are apart.
	conflicts map[[2]*route]*verify.Meeting
	// overrun has the routes after which a moving obstacle reaches the vehicle too soon.
	overrun map[*route]bool
	margins map[[2]*vehicle]float64 // of those pairs whose ends have less room than the scenario's
}

// vehicle is a member's part in the plan.
type vehicle struct {
	Member
	index int
	alone *route // its best, with no other about
	now   *route
	// settled means that now is apart from all the other settled vehicles.
	settled bool
	// after lists those that must be settled before it.
	after []*vehicle
	// waited lists those that have waited for it in vain.
	waited []*vehicle
}

func newFleet(ctx context.Context, p *Planner, members []Member) *fleet {
	f := &fleet{Planner: p, ctx: ctx, budgetAlone: plan.BudgetOf(ctx), conflicts: map[[2]*route]*verify.Meeting{}, overrun: map[*route]bool{}, margins: map[[2]*vehicle]float64{}}
	for i, m := range members {
		f.vehicles = append(f.vehicles, &vehicle{Member: m, index: i})
	}
	return f
}

// plan settles every vehicle, or says why it cannot.
func (f *fleet) plan() *impasse {
	if why := f.inspectEnds(); why != nil {
		return why
	}
	if why := f.planAlone(false); why != nil {
		return why
	}
	var why *impasse
	for _, f.budget = range budgets {
		if why = f.settleAll(); why == nil || f.ctx.Err() != nil {
			break
		}
		f.failures = 0
		for _, v := range f.vehicles {
			v.after, v.waited = nil, nil
		}
	}
	return why
}

// planAlone plans each vehicle that has no route yet. Short trips get priority: they are in few
// others' way, and would else have to wait with parking until all have passed.
func (f *fleet) planAlone(intrusive bool) *impasse {
	f.each(len(f.vehicles), func(w *worker, i int) {
		if v := f.vehicles[i]; v.alone == nil || !v.alone.Found {
			v.alone = w.plan(f.ctx, request{world: v.World, budget: f.budgetAlone, intrusive: intrusive})
			v.now = v.alone
		}
	})
	for _, v := range f.vehicles {
		if !v.alone.Found {
			return &impasse{v.alone.Reason, v.Name + ", even alone: " + v.alone.Message, contactsOf(v.index, v.alone.Contacts)}
		}
	}
	f.order = slices.SortedStableFunc(slices.Values(f.vehicles), func(a, b *vehicle) int { return cmp.Compare(a.alone.duration(), b.alone.duration()) })
	return nil
}

// settleAll plans wave after wave, and changes the priorities where a vehicle fails.
func (f *fleet) settleAll() *impasse {
	for {
		f.settle()
		wave := f.nextWave()
		if len(wave) == 0 {
			if f.unsettleOverrun() {
				continue
			}
			return nil
		}
		routes, traffic := make([]*route, len(wave)), f.traffic()
		f.each(len(wave), func(w *worker, i int) { routes[i] = f.planAmong(w, wave[i], traffic) })
		for i, v := range wave {
			if routes[i].Found {
				v.now = routes[i]
			}
		}
		f.settle()
		for i, v := range wave {
			if !routes[i].Found && !v.settled && !f.promote(v) {
				return f.describe(v, routes[i])
			}
		}
	}
}

func (v *vehicle) ready() bool {
	return !v.settled && !slices.ContainsFunc(v.after, func(first *vehicle) bool { return !first.settled })
}

// settle takes in, by priority, each vehicle that has a route apart from all that are settled.
func (f *fleet) settle() {
	for again := true; again; {
		again = false
		for _, v := range f.order {
			for _, r := range [2]*route{v.alone, v.now} {
				if v.ready() && !f.overrun[r] && !slices.ContainsFunc(f.order, func(o *vehicle) bool { return o.settled && f.conflict(v, r, o) != nil }) {
					v.now, v.settled, again = r, true, true
				}
			}
		}
	}
}

// nextWave picks the vehicles to plan side by side. Their routes so far are apart, so their new ones may well be.
func (f *fleet) nextWave() (wave []*vehicle) {
	for _, v := range f.order {
		if v.ready() && !slices.ContainsFunc(wave, func(o *vehicle) bool { return f.conflict(v, v.now, o) != nil }) {
			wave = append(wave, v)
		}
	}
	return wave
}

// conflict returns where a route of one vehicle first meets another vehicle, or nil.
func (f *fleet) conflict(v *vehicle, r *route, other *vehicle) *verify.Meeting {
	key := [2]*route{r, other.now}
	if v.index > other.index {
		key = [2]*route{other.now, r}
	}
	known, ok := f.conflicts[key]
	if !ok {
		if m, meets := verify.Conflict(f.ctx, key[0].course, key[1].course, f.margin(v, other)); meets {
			known = &m
		}
		f.conflicts[key] = known
	}
	return known
}

// blockers lists the settled vehicles that are in the way of a vehicle's own best route, the earliest first.
func (f *fleet) blockers(v *vehicle) (blockers []*vehicle) {
	for _, o := range f.order {
		if o.settled && f.conflict(v, v.alone, o) != nil {
			blockers = append(blockers, o)
		}
	}
	slices.SortStableFunc(blockers, func(a, b *vehicle) int {
		return cmp.Compare(f.conflict(v, v.alone, a).Time, f.conflict(v, v.alone, b).Time)
	})
	return blockers
}

// follows reports whether a learnt priority puts the other before v.
func (v *vehicle) follows(other *vehicle) bool {
	for queue, i := []*vehicle{v}, 0; i < len(queue); i++ {
		for _, first := range queue[i].after {
			if first == other {
				return true
			}
			if !slices.Contains(queue, first) {
				queue = append(queue, first)
			}
		}
	}
	return false
}

// yieldTo makes a vehicle be settled after another, whatever was learnt before.
func (v *vehicle) yieldTo(first *vehicle) {
	first.after = slices.DeleteFunc(first.after, func(o *vehicle) bool { return o == v || o.follows(v) })
	v.settled = false
	if !slices.Contains(v.after, first) {
		v.after = append(v.after, first)
	}
}

// promote puts a vehicle that has failed before those in its way. If they have all failed behind it
// already, it is planned together with them. It reports false if nothing is left to try.
func (f *fleet) promote(v *vehicle) bool {
	if f.failures++; f.ctx.Err() != nil || f.failures > failuresPerRound+failuresPerVehicle*len(f.vehicles) {
		return false
	}
	blockers, promoted := f.blockers(v), false
	for _, o := range blockers {
		if !v.follows(o) {
			o.yieldTo(v)
			promoted = true
		}
	}
	if len(blockers) == 0 { // they have made way for another of its wave
		return !f.overrun[v.alone]
	}
	return promoted || f.planGroup(v, blockers)
}

// describe names the vehicles that found no way past each other, and the place.
func (f *fleet) describe(v *vehicle, last *route) *impasse {
	const mostNamed = 5
	blockers := f.blockers(v)
	if len(blockers) == 0 {
		return &impasse{failure.Undecided, v.Name + ", which must stand at its goal until all have arrived: " + last.Message, contactsOf(v.index, last.Contacts)}
	}
	why := &impasse{reason: failure.Undecided}
	var names []string
	for _, o := range blockers[:min(len(blockers), mostNamed)] {
		names, why.contacts = append(names, o.Name), append(why.contacts, contactOf(v.index, o.Name, *f.conflict(v, v.alone, o)))
	}
	first := *f.conflict(v, v.alone, blockers[0])
	why.message = fmt.Sprintf("no way was found for %s to pass %s: it meets %s %s at %.1f s",
		v.Name, text.List(names, "and"), blockers[0].Name, place(v.World, first), first.Time)
	return why
}

// intrude gives each vehicle that is not settled the route of least penetration among those that are.
func (f *fleet) intrude() *impasse {
	if why := f.planAlone(true); why != nil {
		return why
	}
	for _, v := range f.order {
		if !v.settled {
			if r := f.workers[0].plan(f.ctx, request{world: f.worldAmong(v, f.traffic()), budget: budgets[0], intrusive: true}); r.Found {
				v.now = r
			}
			v.settled = true
		}
	}
	return nil
}
