// The data that the page shares with the server. A scenario is as the server
// writes it, which is one spelling of the file format.

/**
 * @typedef {number[]} Point  x, y and z; in a planar scenario's own data, x and y
 * @typedef {Point[][]} Mesh  the faces of one solid; in the plane, an outline or a wall's segments
 * @typedef {{at: Point, axes: Point[]}} Pose
 * @typedef {{min: Point, max: Point}} Extent
 *
 * @typedef {Record<string, any>} Shape  its kind is its key, such as box, and it may have a height. The page adds an outline, a Mesh, to implicit kinds
 * @typedef {{t: number, x?: number, y?: number, z?: number, yaw?: number}} Waypoint
 * @typedef {Shape & {name?: string, margin?: number, motion?: Waypoint[]}} Obstacle
 * @typedef {Shape & {name?: string, max_speed?: number, direction?: number | Point[], backtrack?: number, reverse?: boolean, cost?: number}} Zone
 * @typedef {Record<string, number> & {tolerance?: Tolerance}} VehicleState  its yaw may also be "any"
 * @typedef {{position?: number, yaw?: number, along?: number, across?: number}} Tolerance
 * @typedef {{polyline: Point[], point?: Point, within?: number}} Follow
 * @typedef {Record<string, any> & {model: string}} Vehicle
 * @typedef {{resolution: number, origin: number[], rows: string[]}} Grid
 * @typedef {{points?: Point[], vertices?: Point[], faces?: number[][], data?: string, radius?: number, z?: number[]}} Cloud  or a mesh
 *
 * @typedef {object} Scenario
 * @property {string} [name]
 * @property {Vehicle} [vehicle]
 * @property {Record<string, any>[]} [fleet]  each member has a name, a route and perhaps a vehicle
 * @property {VehicleState} [start]
 * @property {VehicleState} [goal]
 * @property {VehicleState[]} [goals]
 * @property {VehicleState[]} [via]
 * @property {Follow} [follow]
 * @property {Obstacle[]} obstacles
 * @property {Zone[]} [zones]
 * @property {Extent} [bounds]
 * @property {number} [margin]
 * @property {{grid?: Grid, octomap?: string, unknown?: string}} [map]
 *
 * @typedef {{vehicle?: string, obstacle: string, t: number, clearance: number, point: Point}} Contact
 * @typedef {{interval: number, obstacle: string, point: Point, normal: Point}} Plane
 *
 * @typedef {object} Result
 * @property {'ok' | 'failed' | 'tight' | 'colliding'} status
 * @property {string} message
 * @property {number} duration
 * @property {number} cost
 * @property {number} distance
 * @property {number} reverse_distance
 * @property {number} gear_changes
 * @property {number} max_lateral_accel
 * @property {number | null} min_clearance
 * @property {number[]} [t]
 * @property {Contact[]} [contacts]
 * @property {{t: number[], states: number[][]}} [guess]
 * @property {Plane[]} [planes]
 * @property {Result[]} [vehicles]
 * @property {string[]} [warnings]
 * @property {{total_ms: number, iterations: number}} stats
 *
 * @typedef {{clearance: number, from: Point, to: Point}} Gap
 * @typedef {{t: number, poses: Pose[], curves: number[], reverse?: boolean, nearest?: Gap}} Frame
 * @typedef {{look: Look, frames: Frame[], guess: Frame[]}} Motion
 * @typedef {{scenario: Scenario, result: Result, motions: Motion[]}} Plan
 *
 * @typedef {object} Look  a vehicle, as the server describes it
 * @property {number} dim
 * @property {string} [name]  only in a fleet
 * @property {string} [colour]  likewise
 * @property {Path} member  leads to the object with its start and goal
 * @property {Path} vehicle
 * @property {Path[]} bodies  lead from the vehicle to its shapes
 * @property {{frame: number, points: Point[], solid: boolean}[]} fittings  wheels, hitches and rotors, each in one of the poses
 * @property {{name: string, heading: boolean, start: string, goal: string}[]} states  with what a blank means at each end
 * @property {string[]} position
 * @property {Plot[]} plots
 * @property {{given: VehicleState, poses: number[][]}} start
 * @property {{given: VehicleState, poses: number[][]}} goal
 *
 * @typedef {{title: string, unit: string, traces: {name: string, limits: number[]}[]}} Plot
 * @typedef {{item: string, look: Look, role: 'start' | 'via' | 'goal', label: string, path: Path, given: VehicleState}} End
 *
 * @typedef {{key: string, doc: string, size?: number}} Setting
 * @typedef {{name: string, dim: number, states: string[], tows: boolean, parameters: Setting[], limits: Setting[]}} Model
 * @typedef {{name: string, title: string, vehicle: Vehicle, source: string}} Example
 * @typedef {{examples: Example[], models: Model[], margin: number, opening?: string}} Catalogue
 *
 * @typedef {string | number} Item  an end's path, or an obstacle's index
 * @typedef {(string | number)[]} Path  the keys that lead to a value in a scenario
 */

export {};
