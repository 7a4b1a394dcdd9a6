package profile

import "math"

// Station is a place on a path. Length, Rise and Fall describe the span that leads to it.
type Station struct {
	Length     float64 // positive, except at the first station
	Rise, Fall float64 // how fast the speed may grow and shrink, both positive
	Cap        float64 // top speed; 0 where the vehicle must stop, but never twice in a row
}

// Mark is an instant of a timed path: Behind is the fraction of the span to Station still to go.
// The acceleration is constant between marks.
type Mark struct {
	Station             int
	Behind, Time, Speed float64
}

// Course is a path to be timed, and the memory to do it in. Slices that its methods return are
// valid until the next call.
type Course struct {
	Stations    []Station
	First, Last float64 // speeds at the ends

	envelope    []float64 // the highest speed from which every later cap can be kept
	marks, fine []Mark
	yielding
}

func speedAfter(speed, accel, length float64) float64 {
	return math.Sqrt(max(speed*speed+2*accel*length, 0))
}

// spanTime is the time to cover a span. One that starts and ends at rest would never be left.
func (s *Station) spanTime(from, to float64) float64 {
	return 2 * s.Length / max(from+to, 1e-3*math.Sqrt(s.Length*s.Rise))
}

// shape computes the envelope. The speeds at the ends are given, so a cap gives way where the
// vehicle cannot have slowed down to it yet, or could no longer reach its last speed.
func (c *Course) shape() {
	n := len(c.Stations)
	c.envelope = c.envelope[:0]
	least := c.First
	for _, s := range c.Stations {
		if least = speedAfter(least, -s.Fall, s.Length); s.Cap == 0 {
			least = 0
		}
		c.envelope = append(c.envelope, max(s.Cap, least))
	}
	c.envelope[n-1], least = c.Last, c.Last
	for i := n - 2; i >= 0; i-- {
		next := &c.Stations[i+1]
		if least = speedAfter(least, -next.Rise, next.Length); c.Stations[i].Cap == 0 {
			least = 0
		}
		c.envelope[i] = min(max(c.envelope[i], least), speedAfter(c.envelope[i+1], next.Fall, next.Length))
	}
}

// next returns the mark at the following station, under a fraction of full throttle (up to 1) or
// of full braking (down to −1).
func (c *Course) next(m Mark, throttle float64) Mark {
	s := &c.Stations[m.Station+1]
	accel := throttle * s.Rise
	if throttle < 0 {
		accel = throttle * s.Fall
	}
	speed := speedAfter(m.Speed, accel, s.Length)
	if speed < 1e-3*m.Speed { // rounding must not keep it rolling
		speed = 0
	}
	speed = min(speed, c.envelope[m.Station+1])
	return Mark{Station: m.Station + 1, Time: m.Time + s.spanTime(m.Speed, speed), Speed: speed}
}

// Fastest returns the quickest timing, with one mark for each station.
func (c *Course) Fastest() []Mark {
	c.shape()
	c.marks = append(c.marks[:0], Mark{Speed: c.First})
	for i := range len(c.Stations) - 1 {
		c.marks = append(c.marks, c.next(c.marks[i], 1))
	}
	return c.marks
}

// Refine adds marks until none is more than the given time from the next.
func (c *Course) Refine(marks []Mark, seconds float64) []Mark {
	c.fine = append(c.fine[:0], marks[0])
	for i, to := range marks[1:] {
		from := marks[i]
		pieces := math.Ceil((to.Time - from.Time) / seconds)
		for k := 1.0; k < pieces; k++ {
			u := k / pieces
			m := Mark{to.Station, 0, from.Time + u*(to.Time-from.Time), from.Speed + u*(to.Speed-from.Speed)}
			if sum := from.Speed + to.Speed; sum > 0 {
				m.Behind = 1 - u*(from.Speed+m.Speed)/sum
			}
			c.fine = append(c.fine, m)
		}
		c.fine = append(c.fine, to)
	}
	return c.fine
}
