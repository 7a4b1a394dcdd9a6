package main

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/app/driveline"
	"github.com/obca/obca/internal/app/service"
	"github.com/obca/obca/internal/format/text"
)

// noise is a flag that takes NAME=SIGMA pairs, and may be repeated.
type noise map[string]float64

func (n noise) Type() string { return "NAME=SIGMA,…" }

func (n noise) String() string {
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(n)) {
		pairs = append(pairs, name+"="+text.FormatNumber(n[name]))
	}
	return strings.Join(pairs, ",")
}

func (n noise) Set(list string) error {
	for pair := range strings.FieldsFuncSeq(list, func(r rune) bool { return r == ',' }) {
		name, value, _ := strings.Cut(pair, "=")
		sigma, err := text.Number(strings.TrimSpace(value))
		if err != nil {
			return fmt.Errorf("expected a state and its standard deviation, such as x=0.03, but found %s", text.Quote(pair))
		}
		n[strings.TrimSpace(name)] = sigma
	}
	return nil
}

// addLoopFlags adds the flags that describe a control loop.
func addLoopFlags(cmd *cobra.Command, o *obca.DriverOptions) {
	o.Period, o.Noise = 0.1, map[string]float64{}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.Var((*seconds)(&o.Period), "period", "the time between measurements, for which each input is held")
	flags.Var((*seconds)(&o.Delay), "delay", "the time from a measurement until its input takes effect")
	flags.Var(noise(o.Noise), "noise", "the standard deviation of each state's measurement; one left out is exact")
}

func newDriveCommand() *cobra.Command {
	var options obca.DriverOptions
	var realTime bool
	cmd := &cobra.Command{
		Use:   "drive SCENARIO",
		Short: "Drive a vehicle: answer each measured state with an input",
		Long: `Answer each line of standard input with one line, until the input ends.

  {"t": 0.3, "state": {"x": -5.98, "y": 9.52, …}, "obstacles": […]}
  {"status": "driving", "input": {"accel": 0.8, "steer_rate": -0.1}, …}

The state is as measured at t. The obstacles are optional: they replace the
scenario's, and their times count from this t. Any other key of the scenario,
such as map or goal, may be replaced too. The input is to take effect at
t + delay, for one period. The status is driving, stopping, waiting or arrived.
A bad line gets the status error and a message, and the loop goes on.

By default each answer waits for planning, so that a run repeats exactly.
On a real vehicle, use --real-time.`,
		Example:           "  obca drive scene.yaml --period 0.1 --delay 0.1 --noise x=0.03,y=0.03,yaw=0.035 --real-time",
		Args:              argumentsAsInUse,
		ValidArgsFunction: completeFiles(scenarioFormats...),
		RunE: func(cmd *cobra.Command, args []string) error {
			if args[0] == standardInput {
				return errors.New("the measurements come from standard input, so the scenario must be a file")
			}
			s, err := loadScenario(cmd, args[0])
			if err != nil {
				return err
			}
			options.Lockstep = !realTime
			driver, err := obca.NewDriver(s, options)
			if err != nil {
				return err
			}
			defer driver.Close()
			warn(cmd, args[0], service.ToleranceWarnings(s, driver.Reserves()))
			return driveline.Serve(cmd.Context(), driver, s, cmd.InOrStdin(), cmd.OutOrStdout())
		},
	}
	addLoopFlags(cmd, &options)
	cmd.Flags().BoolVar(&realTime, "real-time", false, "answer within the period, and plan in the background")
	return cmd
}
