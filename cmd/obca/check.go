package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/app/service"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/trajfile"
	"github.com/obca/obca/scenario"
)

type checkCommand struct {
	outputs     outputs
	json, poses bool
}

func newCheckCommand() *cobra.Command {
	c := &checkCommand{}
	cmd := &cobra.Command{
		Use:   "check SCENARIO TRAJECTORY",
		Short: "Verify anyone's trajectory against a scenario",
		Long: `Verify a trajectory at every instant, and report the least clearance, when and
against what, and each broken limit.

TRAJECTORY is a result of obca plan, in JSON or CSV, or another planner's CSV of
time and pose, such as t, x, y, yaw. Without t it is a path, whose clearance
and curvature are judged. Either argument may be - for standard input.
Flags override the scenario or stand in for it, as for obca plan.

` + exitCodesHelp,
		Example: `  obca check scene.yaml result.json
  obca check Case7.csv solution.csv -o check.svg`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 1 && c.outputs.overrides.Vehicle != "" {
				return nil
			}
			return argumentsAsInUse(cmd, args)
		},
		ValidArgsFunction: completeFiles(scenarioFormats...),
		RunE: func(cmd *cobra.Command, args []string) error {
			return c.run(cmd, strings.Join(args[:len(args)-1], ""), args[len(args)-1])
		},
	}
	c.outputs.addTo(cmd, "the report", append([]string{"json"}, pictureFormats...)...)
	cmd.Flags().BoolVar(&c.json, "json", false, "print the report as JSON, instead of the summary")
	cmd.Flags().BoolVar(&c.poses, "poses", false, "judge the poses alone, without integrating the inputs")
	addOverrides(cmd, &c.outputs.overrides)
	return cmd
}

func (c *checkCommand) run(cmd *cobra.Command, scenarioPath, trackPath string) error {
	if scenarioPath == standardInput && trackPath == standardInput {
		return errors.New("the scenario and the trajectory cannot both come from standard input")
	}
	s, err := c.outputs.load(cmd, scenarioPath, trackPath)
	if err != nil {
		return err
	}
	track, err := loadTrack(cmd, trackPath, s)
	if err != nil {
		return err
	}
	report, err := service.CheckTrack(cmd.Context(), s, track, c.poses)
	if err != nil {
		return text.InFile(inputName(trackPath), err)
	}
	err = c.outputs.write(cmd, report.Write)
	switch {
	case err != nil:
	case c.json:
		err = service.WriteJSON(cmd.OutOrStdout(), report)
	default:
		err = summariseReport(s.Name, report.Report).print(cmd.OutOrStdout())
	}
	return cmp.Or(err, verdict(report.Status, report.Message))
}

func loadTrack(cmd *cobra.Command, path string, s *scenario.Scenario) (*trajfile.Track, error) {
	data, err := readInput(cmd, path, trajfile.MaxBytes)
	if err != nil {
		return nil, err
	}
	track, err := interruptible(cmd.Context(), func() (*trajfile.Track, error) { return trajfile.ParseFor(data, inputName(path), s) })
	if err == nil {
		warn(cmd, path, track.Warnings)
	}
	return track, err
}

func summariseReport(name string, r *obca.Report) summary {
	s := newSummary(name, r.Status)
	if r.Estimated {
		s.add("judged as", "poses joined by straight lines; rates are estimates")
	}
	if r.Untimed {
		s.add("no times", "only the path's shape is judged; each time below is metres along it")
	}
	if len(r.Unjudged) > 0 {
		s.add("not judged", "%s", strings.Join(r.Unjudged, ", "))
	}
	if c := r.Closest; c != nil {
		s.add("clearance", "%s", describeContact(*c))
	}
	const most = 10
	for _, c := range r.Contacts[:min(len(r.Contacts), most)] {
		s.add("too close", "%s", describeContact(c))
	}
	if len(r.Contacts) > most {
		s.add("too close", "%s, which --json lists", count(len(r.Contacts)-most, "more time"))
	}
	for _, v := range r.Violations {
		s.add(v.Kind, "%s", v.Message)
	}
	return s
}

func describeContact(c obca.Contact) string {
	if c.Vehicle != "" {
		return fmt.Sprintf("%.3f m between %s and %s at %.2f s", c.Clearance, c.Vehicle, c.Obstacle, c.Time)
	}
	return fmt.Sprintf("%.3f m from %s at %.2f s", c.Clearance, c.Obstacle, c.Time)
}
