<?xml version="1.0" encoding="UTF-8"?>
<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui" onLoad="XlrlaRibbonLoaded">
  <ribbon>
    <tabs>
      <tab id="xlrlaTab" label="xlrla">
        <group id="xlrlaWorkbookGroup" label="Workbook">
          <button id="xlrlaNew" tag="new" label="New" size="large"
                  imageMso="FileNew" onAction="XlrlaRibbon"
                  supertip="Opens a blank template, saved in the xlrla folder of your documents."/>
          <button id="xlrlaExample" tag="example" label="Example" size="large"
                  imageMso="FileOpen" onAction="XlrlaRibbon"
                  supertip="Opens the Beijing case, with a sheet that shows the formulas in use."/>
          <button id="xlrlaLanes" tag="lanes" label="Lanes" size="large"
                  imageMso="WebPagePreview" onAction="XlrlaRibbon"
                  supertip="Works out each lane's distance, cost and risk from a road map and a population file, in a copy of this workbook."/>
        </group>
        <group id="xlrlaPlanGroup" label="Plan">
          <button id="xlrlaCheck" tag="check" label="Check" size="large"
                  imageMso="AcceptInvitation" onAction="XlrlaRibbon"
                  supertip="Lists every fault in the inputs, with a link to its cell."/>
          <button id="xlrlaSolve" tag="solve" label="Solve" size="large"
                  imageMso="MacroPlay" onAction="XlrlaRibbon"
                  supertip="Finds the plan of least risk within the budget, and writes the result sheets. You can go on working meanwhile."/>
          <button id="xlrlaStop" tag="stop" label="Stop" size="large"
                  imageMso="CancelRequest" onAction="XlrlaRibbon"
                  supertip="Ends a solve or a study, and keeps the best found so far."/>
          <button id="xlrlaReport" tag="report" label="Report" size="large"
                  imageMso="FileSaveAsPdfOrXps" onAction="XlrlaRibbon"
                  supertip="Saves the plan and the studies in this workbook as a PDF, and opens it."/>
        </group>
        <group id="xlrlaTodayGroup" label="Today">
          <button id="xlrlaRespond" tag="respond" label="Respond" size="large"
                  imageMso="HighImportance" onAction="XlrlaRibbon"
                  supertip="Asks which depots are down and what is in stock. Gives today's deliveries as a sheet and a PDF."/>
        </group>
        <group id="xlrlaStudiesGroup" label="Studies">
          <button id="xlrlaCompare" tag="compare" label="Compare" size="normal"
                  imageMso="ChartTypeColumnInsertGallery" onAction="XlrlaRibbon"
                  supertip="What does planning for outages buy?"/>
          <button id="xlrlaFrontier" tag="frontier" label="Frontier" size="normal"
                  imageMso="ChartTypeLineInsertGallery" onAction="XlrlaRibbon"
                  supertip="What does more budget buy?"/>
          <button id="xlrlaSensitivity" tag="sensitivity" label="Sensitivity" size="normal"
                  imageMso="ChartTypeBarInsertGallery" onAction="XlrlaRibbon"
                  supertip="How sure is the choice of depots?"/>
          <button id="xlrlaEvaluate" tag="evaluate" label="Evaluate" size="normal"
                  imageMso="ReviewTrackChanges" onAction="XlrlaRibbon"
                  supertip="How good is your edit of the plan? Change the result sheets, then click here."/>
          <button id="xlrlaAlternatives" tag="alternatives" label="Alternatives" size="normal"
                  imageMso="SortAscendingExcel" onAction="XlrlaRibbon"
                  supertip="What are the next best plans, with other depots?"/>
          <button id="xlrlaStress" tag="stress" label="Stress" size="normal"
                  imageMso="ErrorChecking" onAction="XlrlaRibbon"
                  supertip="What if two depots fail at once, or demand rises?"/>
          <button id="xlrlaOptions" tag="options" label="Options" size="large"
                  imageMso="PropertySheet" onAction="XlrlaRibbon"
                  supertip="Opens the sheet Study options, where you set a study's margins, count, runs, seed or rises, and the truck for Lanes."/>
        </group>
        <group id="xlrlaHelpGroup" label="Help">
          <button id="xlrlaHelp" tag="help" label="Help" size="large"
                  imageMso="Help" onAction="XlrlaRibbon"
                  supertip="Explains the buttons and the formulas."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
