package scenegen

import (
	"fmt"
	"math/rand/v2"
)

// rules are the features that Ruled adds to a finished combination, in order.
var rules = []step{
	{"heights", 0.5, (*draft).addHeights},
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
