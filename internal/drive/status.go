package drive

const (
	// A manoeuvre that stays in one place for this many seconds pauses.
	pauseSeconds = 1
	// A vehicle that stands does so until it is this many times too fast for that, so that noise does not
	// make it seem to stop again and again.
	standingHysteresis = 3
)

// status says what a vehicle at x does with the input that the tracker has just found.
func (d *Driver) status(x []float64) (Status, Cause) {
	now, evades := d.observer.effect(), d.tracker.evades()
	d.arrived = d.arrived && !evades
	d.standing = !evades && (d.stands(x) || d.standing && d.stands(d.paced(x, 1.0/standingHysteresis)))
	switch {
	case d.manoeuvre == nil && evades:
		return Stopping, d.whileEvading()
	case d.arrived:
		return Arrived, Cause{}
	case d.manoeuvre == nil && d.standing:
		return Waiting, d.why
	case d.manoeuvre == nil:
		return Stopping, d.why
	case d.stands(x) && !evades && now+pauseSeconds < d.reference.end() && d.apart(d.reference.stateAt(now), d.reference.stateAt(now+pauseSeconds)) < d.length/10:
		return Waiting, Cause{Message: "the manoeuvre pauses here"}
	}
	return Driving, Cause{}
}

func (d *Driver) whileEvading() Cause {
	const evading = "it moves clear of an obstacle before it stops"
	if d.why.Message == "" {
		return Cause{Message: evading}
	}
	return Cause{d.why.Reason, evading + "; " + d.why.Message}
}
