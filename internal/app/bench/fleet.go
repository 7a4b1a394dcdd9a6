package bench

import (
	"context"
	"math"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/dev/scenegen"
	"github.com/obca/obca/scenario"
)

// Fleets times random fleets of cars against their members alone, as they grow at one density and as they get denser.
// Every trip is 17.5 to 35 m long, whatever the size of the map.
func (r *Run) Fleets(ctx context.Context, program string) error {
	const instances, side, trip = 20, 50, 35
	t := newTable("Cars among posts, each fleet in a new process. Times are medians",
		"cars", "square, m", "ok", "ms", "slowest, ms", "alone, ms", "ratio to alone", "ratio to 20 cars", "arrivals, ratio to alone", "peak MB, at most")
	var of20 float64
	for _, size := range []struct {
		cars int
		side float64
	}{{20, side}, {25, side}, {100, side * math.Sqrt(100/20)}} {
		var together, alone, ratio, delay, peak sample
		count := (instances + r.Every - 1) / r.Every
		err := r.each(ctx, count, func(i int) error {
			s := scenegen.Cars(size.cars, size.side, trip, uint64(i))
			c, err := planCold(ctx, program, s)
			if peak.add(c.peakMB); err != nil || c.Status != obca.OK {
				return err
			}
			ms, seconds, err := membersAlone(ctx, s)
			arrivals := 0.0
			for _, member := range c.Vehicles {
				arrivals += member.Duration
			}
			together.add(c.Stats.TotalMS)
			alone.add(ms)
			ratio.add(c.Stats.TotalMS / ms)
			delay.add(arrivals / seconds)
			return err
		})
		if err != nil {
			return err
		}
		if size.cars == 20 {
			of20 = together.median()
		}
		t.add("%d\t%.0f\t%d/%d\t%.0f\t%.0f\t%.0f\t%.1f\t%.1f\t%.2f\t%.0f", size.cars, size.side, len(together), count, together.median(),
			together.percentile(100), alone.median(), ratio.median(), together.median()/of20, delay.median(), peak.percentile(100))
	}
	return r.print(t)
}

// membersAlone sums the planning times and the durations of a fleet's members, each without the others.
func membersAlone(ctx context.Context, s *scenario.Scenario) (ms, seconds float64, err error) {
	for i := range s.Fleet {
		own, err := planOK(ctx, s.Alone(i))
		if err != nil {
			return 0, 0, err
		}
		ms, seconds = ms+own.Stats.TotalMS, seconds+own.Duration
	}
	return ms, seconds, nil
}
