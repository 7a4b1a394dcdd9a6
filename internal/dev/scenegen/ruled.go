package scenegen

import (
	"fmt"
	"math/rand/v2"
)

// rules are the features that Ruled adds to a finished combination, in order.
var rules = []step{
	{"heights", 0.5, (*draft).addHeights},
	{"follow.within", 0.15, func(d *draft) bool { return d.addLine(true) }},
	{"follow", 0.1, func(d *draft) bool { return d.addLine(false) }},
	{"max_speed", 0.3, func(d *draft) bool { return d.addZones(d.slowZone) }},
	{"direction", 0.3, func(d *draft) bool { return d.addZones(d.oneWayZone) }},
	{"reverse: false", 0.2, func(d *draft) bool { return d.addZones(d.forwardsZone) }},
	{"a zone's cost", 0.2, func(d *draft) bool { return d.addZones(d.dearZone) }},
	{"cost.map", 0.4, (*draft).addCosts},

	// These come last, since a slow gearbox changes the witness.
	{"max_gear_changes", 0.25, (*draft).limitGearChanges},
	{"max_reverse", 0.25, (*draft).limitReverse},
	{"gear_change_time", 0.25, (*draft).slowGearbox},
	{"steer_per_metre", 0.6, (*draft).limitSteering},
	{"wheel_speed", 0.6, (*draft).limitWheels},
	{"view_angle", 0.8, (*draft).limitView},
	{"constraints", 0.2, (*draft).limitPower},
}

// Ruled returns the Combination of a seed with some of a site's rules, which the witness keeps. They have random numbers of their own.
func Ruled(seed uint64) Scene {
	d := combine(seed)
	*d.Rand = *rand.New(rand.NewPCG(seed, 0x72756c65)) // the driver shares it
	d.Name = fmt.Sprintf("Random site %d", seed)
	for some := false; !some; {
		for _, s := range rules {
			d.wanted[s.name] = d.chance(s.chance)
			some = some || d.wanted[s.name]
		}
	}
	d.follow(rules)
	return d.Scene
}
