<library path="obca_nav2">
  <class type="obca_nav2::ObcaPlanner" base_class_type="nav2_core::GlobalPlanner">
    <description>Smooth paths for the exact footprint, verified to be clear of the costmap's lethal cells</description>
  </class>
</library>
