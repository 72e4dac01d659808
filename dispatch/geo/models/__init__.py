from dispatch.geo.models.roads import RoadClosure, RoadNetwork

__all__ = ["RoadClosure", "RoadNetwork"]
