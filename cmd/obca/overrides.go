package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/obca/obca/internal/app/compose"
)

// addOverrides adds the flags that replace a scenario's keys, or stand in for it.
func addOverrides(cmd *cobra.Command, o *compose.Overrides) {
	flags := cmd.Flags()
	flags.StringVar(&o.Map, "map", "", "use this `FILE`: a ROS map's .yaml, an OctoMap, a point cloud or a mesh")
	completeFlag(cmd, "map", completeFiles("yaml", "yml", "bt", "ot", "pcd", "ply", "las", "xyz", "csv", "stl", "obj"))
	flags.StringVar(&o.Start, "start", "", "start at `X,Y,YAW`, or X,Y,Z,YAW in space; any NAME=VALUE may follow")
	flags.StringVar(&o.Goal, "goal", "", "end at `X,Y,YAW`, written like --start")
	flags.StringVar(&o.Vehicle, "vehicle", "", "use the vehicle in a file, or that of a model or an example: `FILE|NAME`")
	completeFlag(cmd, "vehicle", func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
		return compose.VehicleNames(), cobra.ShellCompDirectiveDefault
	})
	flags.StringVar(&o.Unknown, "unknown", "", "take the map's unknown cells as `free|occupied`")
	completeFlag(cmd, "unknown", cobra.FixedCompletions([]string{"free", "occupied"}, cobra.ShellCompDirectiveNoFileComp))
	flags.StringVar(&o.Slice, "slice", "", "keep what a cloud or a mesh has within the heights `LOW,HIGH`")
}

// scenarioArgument is the path of the scenario, or "" if flags stand in for it.
func scenarioArgument(cmd *cobra.Command, args []string, o compose.Overrides) (string, error) {
	if len(args) > 0 {
		return args[0], nil
	}
	if o == (compose.Overrides{}) {
		return "", errors.New("SCENARIO is missing: the usage is " + cmd.UseLine() + "; or give --vehicle, --start and --goal")
	}
	return "", nil
}
