package profile

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/search/frontier"
)

// Traffic says when a path is obstructed.
type Traffic interface {
	// Blocked reports whether the vehicle would be hit at a station at a time.
	Blocked(station int, time float64) bool
	// Pace returns a time short enough that nothing passes by unseen within it, and the time
	// after which nothing moves.
	Pace() (tick, until float64)
}

// yielding is the memory of Yield.
type yielding struct {
	choices []choice
	open    frontier.Queue
	seen    frontier.Table
	free    []float64 // when the fastest timing passes each station
	stride  int       // stations between decisions
}

// choice is a mark, and the throttle that led to it from its parent.
type choice struct {
	Mark
	parent   int32
	throttle float64
}

const (
	maxChoices = 40_000
	// Delays are told apart to within this fraction, so that a long wait takes few steps.
	delayGrain = 0.07
)

// Yield returns a quick timing that is never blocked, or nil if it finds none. It is A* over
// station, speed and delay, where the vehicle may speed up, hold its speed, brake or wait.
func (c *Course) Yield(traffic Traffic) []Mark {
	c.free = c.free[:0]
	for _, m := range c.Fastest() {
		c.free = append(c.free, m.Time)
	}
	last := len(c.Stations) - 1
	tick, until := traffic.Pace()
	c.stride = max(2, last/60)
	c.open.Reset()
	c.seen.Reset()
	c.choices = append(c.choices[:0], choice{Mark: c.marks[0], parent: -1})
	c.open.Push(0, 0)
	grain := max(tick, c.free[last]/100)
	for c.open.Len() > 0 && len(c.choices) < maxChoices {
		id := c.open.Pop()
		m := c.choices[id].Mark
		if m.Station == last {
			return c.retrace(id)
		}
		if !c.firstVisit(m, grain, until) {
			continue
		}
		for _, throttle := range [3]float64{1, 0, -1} {
			if to, ok := c.drive(m, throttle, traffic, tick); ok {
				c.offer(choice{to, id, throttle})
			}
		}
		if m.Speed == 0 && m.Time < until {
			to := m
			to.Time += 1.01 * (grain + delayGrain*c.delay(m))
			if unhit(traffic, m, to, tick) {
				c.offer(choice{Mark: to, parent: id})
			}
		}
	}
	return nil
}

func (c *Course) delay(m Mark) float64 { return max(m.Time-c.free[m.Station], 0) }

// offer queues a choice by the delay it has, plus what it will lose in regaining its speed.
func (c *Course) offer(ch choice) {
	lost := 0.0
	if top := c.marks[ch.Station].Speed; top > ch.Speed {
		lost = (top - ch.Speed) * (top - ch.Speed) / (2 * top * c.Stations[ch.Station].Rise)
	}
	// Among equals, the one farther on goes first.
	c.open.Push(int32(len(c.choices)), c.delay(ch.Mark)+lost-0.02*c.free[ch.Station])
	c.choices = append(c.choices, ch)
}

func (c *Course) firstVisit(m Mark, grain, until float64) bool {
	m.Time = min(m.Time, until+grain)
	key := frontier.Key(0).With(m.Station).WithFloor(math.Log1p(delayGrain*c.delay(m)/grain) / math.Log1p(delayGrain))
	if m.Speed > 0 {
		key = key.WithFloor(3.99 * m.Speed / max(c.marks[m.Station].Speed, m.Speed))
	}
	seen := c.seen.At(key)
	first := *seen == frontier.None
	*seen = 0
	return first
}

// drive holds a throttle up to the next decision, which comes every few stations and at rest.
func (c *Course) drive(m Mark, throttle float64, traffic Traffic, tick float64) (Mark, bool) {
	if throttle == 0 && m.Speed < 0.1*c.envelope[m.Station] { // waiting does the same as creeping
		return m, false
	}
	for {
		to := c.next(m, throttle)
		if m.Speed+to.Speed == 0 || !unhit(traffic, m, to, tick) {
			return m, false
		}
		if m = to; m.Station == len(c.Stations)-1 {
			return m, m.Speed >= 0.9*c.marks[m.Station].Speed
		}
		if m.Speed == 0 || m.Station%c.stride == 0 {
			return m, true
		}
	}
}

func unhit(traffic Traffic, from, to Mark, tick float64) bool {
	pieces := min(math.Ceil((to.Time-from.Time)/tick), 200)
	for k := pieces; k > 0; k-- {
		station := to.Station
		if 2*k < pieces {
			station = from.Station
		}
		if traffic.Blocked(station, from.Time+(to.Time-from.Time)*k/pieces) {
			return false
		}
	}
	return true
}

func (c *Course) retrace(id int32) []Mark {
	c.marks = c.marks[:0]
	for ; id > 0; id = c.choices[id].parent {
		ch, begun := c.choices[id], len(c.marks)
		for m := c.choices[ch.parent].Mark; m.Station+1 < ch.Station; {
			m = c.next(m, ch.throttle)
			c.marks = append(c.marks, m)
		}
		c.marks = append(c.marks, ch.Mark)
		slices.Reverse(c.marks[begun:])
	}
	c.marks = append(c.marks, c.choices[0].Mark)
	slices.Reverse(c.marks)
	return c.marks
}
