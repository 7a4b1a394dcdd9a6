package plan

import (
	"math"
	"sync/atomic"
)

// A poor guess takes many iterations to crawl to where the first guess has got
// in a few. So each later guess keeps a forecast, a cost that it is not likely to
// get below, and is given up if the first guess does better than that.
//
// A forecast only grows, and depends on nothing but the guess's own iterates. So
// the same guesses are given up whether the first ends early or late: if late,
// they are discarded when it has.

// record is the least cost of the incumbent and the first guess, as far as they are clear.
type record struct{ bits atomic.Uint64 }

func (r *record) clear() { r.bits.Store(math.Float64bits(math.Inf(1))) }

func (r *record) offer(a *attempt) {
	if a.isClear() {
		r.bits.Store(math.Float64bits(min(a.merit(), math.Float64frombits(r.bits.Load()))))
	}
}

// rival follows the iterations of a later guess.
type rival struct {
	record             *record
	iterations         int
	forecast, optimism float64
	// allowance is how many times the first guess's cost this one may have, and still win.
	allowance float64
}

// observe takes an iterate's cost, and reports whether to give up.
func (r *rival) observe(cost float64) bool {
	r.iterations++
	removable := r.optimism / float64(r.iterations*r.iterations) // the share of the cost that may yet go
	r.forecast = max(r.forecast, cost*(1-removable))
	return r.lost()
}

func (r *rival) lost() bool {
	return r.record != nil && r.allowance*math.Float64frombits(r.record.bits.Load()) < r.forecast
}
