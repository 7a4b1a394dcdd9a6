package scenario

import (
	"fmt"

	"github.com/obca/obca/internal/format/tpcap"
)

// decodeTPCAP also returns a function that finds the line of an Error's Path.
func decodeTPCAP(source string) (*Scenario, func(path string) int, error) {
	c, err := tpcap.Parse(source)
	if err != nil {
		return nil, nil, err
	}
	pose := func(p [3]float64) State { return State{"x": p[0], "y": p[1], "yaw": p[2], "steer": 0} }
	body := Box{Min: []float64{-0.929, -0.971}, Max: []float64{3.76, 0.971}}
	car := Car(2.8, body, Limits{Speed: Within(2.5), Accel: Within(1), Steer: Within(0.75), SteerRate: Within(0.5)})
	s := &Scenario{Version: formatVersion, Vehicle: car, Start: pose(c.Start), Goal: pose(c.Goal), Margin: new(0.01)}
	for _, o := range c.Obstacles {
		var shape Shape = Polygon(o.Ring)
		if len(o.Ring) < 3 {
			shape = Hull(o.Ring)
		}
		s.Obstacles = append(s.Obstacles, Obstacle{Shape: shape})
	}
	return s, func(path string) int {
		var i int
		if _, err := fmt.Sscanf(path, "obstacles[%d]", &i); err == nil {
			return c.Obstacles[i].Line
		}
		return c.Line
	}, nil
}
