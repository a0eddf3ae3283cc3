<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef name="cooling">
  <label>Cooling water for a data hall</label>
  <attributes>
    <attribute name="mission-time" value="720"/>
  </attributes>
  <define-fault-tree name="Cooling">
    <define-gate name="NoCooling">
      <label>The hall loses its cooling</label>
      <or>
        <gate name="NoFlow"/>
        <and>
          <basic-event name="Grid"/>
          <basic-event name="Generator"/>
        </and>
        <basic-event name="Exchanger"/>
      </or>
    </define-gate>
    <define-gate name="NoFlow">
      <label>Two of the three pumps stop</label>
      <atleast min="2">
        <basic-event name="PumpA"/>
        <basic-event name="PumpB"/>
        <basic-event name="PumpC"/>
      </atleast>
    </define-gate>
    <define-CCF-group name="Pumps" model="beta-factor">
      <members>
        <basic-event name="PumpA"/>
        <basic-event name="PumpB"/>
        <basic-event name="PumpC"/>
      </members>
      <distribution>
        <exponential>
          <parameter name="PumpRate"/>
          <system-mission-time/>
        </exponential>
      </distribution>
      <factor level="3">
        <float value="0.05"/>
      </factor>
    </define-CCF-group>
  </define-fault-tree>
  <model-data>
    <define-parameter name="PumpRate" unit="hours-1">
      <lognormal-deviate>
        <float value="3e-5"/>
        <float value="3"/>
        <float value="0.95"/>
      </lognormal-deviate>
    </define-parameter>
    <define-basic-event name="Grid">
      <label>The grid is down</label>
      <GLM>
        <float value="0"/>
        <float value="2e-4"/>
        <float value="0.25"/>
        <system-mission-time/>
      </GLM>
    </define-basic-event>
    <define-basic-event name="Generator">
      <label>The generator does not start</label>
      <float value="0.02"/>
    </define-basic-event>
    <define-basic-event name="Exchanger">
      <label>The heat exchanger is blocked</label>
      <Weibull>
        <float value="40000"/>
        <float value="1.8"/>
        <float value="0"/>
        <system-mission-time/>
      </Weibull>
    </define-basic-event>
  </model-data>
</opsa-mef>
